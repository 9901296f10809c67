/* C twin of knapsack.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 20000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t max(int64_t a, int64_t b) {
  return a < b ? b : a;
}

static Vec *random_vector(int64_t n, int64_t bound) {
  Vec *v = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(v, i) = next_random(bound);
  return v;
}

static int64_t best_value(Vec *weights, Vec *values, int64_t capacity) {
  Vec *best = vec_zeroed(add(capacity, 1));
  for (int64_t item = 0; item < weights->len; item++) {
    int64_t weight = add(NTH(weights, item), 1);
    int64_t value = NTH(values, item);
    for (int64_t room = capacity; room > sub(weight, 1); room--)
      NTH(best, room) = max(NTH(best, room), add(NTH(best, sub(room, weight)), value));
  }
  return NTH(best, capacity);
}

int main(void) {
  int64_t items = quot(170000000, SIZE);
  Vec *weights = random_vector(items, 500);
  Vec *values = random_vector(items, 1000);
  echo(best_value(weights, values, SIZE));
  return 0;
}
