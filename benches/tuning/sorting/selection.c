/* C twin of selection.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 3000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Vec *random_vector(int64_t n, int64_t bound) {
  Vec *v = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(v, i) = next_random(bound);
  return v;
}

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static void swap(Vec *v, int64_t i, int64_t j) {
  int64_t saved = NTH(v, i);
  NTH(v, i) = NTH(v, j);
  NTH(v, j) = saved;
}

static void sort(Vec *v) {
  for (int64_t i = 0; i < sub(v->len, 1); i++) {
    int64_t smallest = i;
    for (int64_t j = add(i, 1); j < v->len; j++) {
      if (NTH(v, j) < NTH(v, smallest))
        smallest = j;
    }
    swap(v, i, smallest);
  }
}

int main(void) {
  int64_t result = 0;
  for (int64_t run = 0; run < quot(220000000, mul(SIZE, add(SIZE, 50))); run++) {
    Vec *v = random_vector(SIZE, 1000000);
    sort(v);
    result = add(result, checksum(v));
    free(v);
  }
  echo(result);
  return 0;
}
