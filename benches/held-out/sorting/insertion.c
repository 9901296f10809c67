/* C twin of insertion.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 2000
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

static void sort(Vec *v) {
  for (int64_t i = 1; i < v->len; i++) {
    int64_t key = NTH(v, i);
    int64_t j = i;
    while (j > 0 && key < NTH(v, sub(j, 1))) {
      NTH(v, j) = NTH(v, sub(j, 1));
      j = sub(j, 1);
    }
    NTH(v, j) = key;
  }
}

int main(void) {
  int64_t result = 0;
  for (int64_t run = 0; run < quot(1000000000, mul(SIZE, add(SIZE, 150))); run++) {
    Vec *v = random_vector(SIZE, 1000000);
    sort(v);
    result = add(result, checksum(v));
    free(v);
  }
  echo(result);
  return 0;
}
