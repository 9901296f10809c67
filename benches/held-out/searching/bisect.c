/* C twin of bisect.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 100000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

/* The index of the key, or -1. */
static int64_t find(Vec *v, int64_t key) {
  int64_t low = 0;
  int64_t high = v->len;
  while (low < high) {
    int64_t middle = quot(add(low, high), 2);
    if (NTH(v, middle) == key)
      return middle;
    if (NTH(v, middle) < key) {
      low = add(middle, 1);
    } else {
      high = middle;
    }
  }
  return -1;
}

int main(void) {
  Vec *sorted = vec_zeroed(SIZE);
  for (int64_t i = 1; i < SIZE; i++)
    NTH(sorted, i) = add(add(NTH(sorted, sub(i, 1)), next_random(5)), 1);
  int64_t sum = 0;
  for (int64_t i = 0; i < 2000000; i++)
    sum = add(sum, find(sorted, next_random(mul(3, SIZE))));
  echo(sum);
  return 0;
}
