/* C twin of radix.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 50000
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

static void sort_by_digit(Vec *v, Vec *spare, int64_t unit) {
  Vec *starts = vec_zeroed(257);
  for (int64_t i = 0; i < v->len; i++) {
    int64_t next = add(mod(quot(NTH(v, i), unit), 256), 1);
    NTH(starts, next) = add(NTH(starts, next), 1);
  }
  for (int64_t d = 0; d < 256; d++)
    NTH(starts, add(d, 1)) = add(NTH(starts, add(d, 1)), NTH(starts, d));
  for (int64_t i = 0; i < v->len; i++) {
    int64_t digit = mod(quot(NTH(v, i), unit), 256);
    NTH(spare, NTH(starts, digit)) = NTH(v, i);
    NTH(starts, digit) = add(NTH(starts, digit), 1);
  }
  for (int64_t i = 0; i < v->len; i++)
    NTH(v, i) = NTH(spare, i);
  free(starts);
}

static void sort(Vec *v) {
  Vec *spare = vec_zeroed(v->len);
  int64_t unit = 1;
  while (unit < 2147483647) {
    sort_by_digit(v, spare, unit);
    unit = mul(unit, 256);
  }
  free(spare);
}

int main(void) {
  int64_t result = 0;
  for (int64_t run = 0; run < quot(4000000, SIZE); run++) {
    Vec *v = random_vector(SIZE, 2147483647);
    sort(v);
    result = add(result, checksum(v));
    free(v);
  }
  echo(result);
  return 0;
}
