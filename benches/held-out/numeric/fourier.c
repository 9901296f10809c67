/* C twin of fourier.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 16384
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { PRIME = 998244353 };

static int64_t times(int64_t a, int64_t b) { return mod(mul(a, b), PRIME); }

static int64_t power(int64_t x, int64_t e) {
  return e == 0 ? 1 : times(power(times(x, x), quot(e, 2)), mod(e, 2) == 1 ? x : 1);
}

static void reverse_bits(Vec *v) {
  int64_t j = 0;
  for (int64_t i = 1; i < v->len; i++) {
    int64_t bit = quot(v->len, 2);
    while (j >= bit) {
      j = sub(j, bit);
      bit = quot(bit, 2);
    }
    j = add(j, bit);
    if (i < j) {
      int64_t t = NTH(v, i);
      NTH(v, i) = NTH(v, j);
      NTH(v, j) = t;
    }
  }
}

static void transform(Vec *v, int64_t generator) {
  reverse_bits(v);
  int64_t half = 1;
  while (half < v->len) {
    int64_t width = mul(2, half);
    int64_t root = power(generator, quot(PRIME - 1, width));
    for (int64_t start = 0; start < v->len; start = add(start, width)) {
      int64_t w = 1;
      for (int64_t i = start; i < add(start, half); i++) {
        int64_t a = NTH(v, i);
        int64_t b = times(w, NTH(v, add(i, half)));
        NTH(v, i) = mod(add(a, b), PRIME);
        NTH(v, add(i, half)) = mod(add(sub(a, b), PRIME), PRIME);
        w = times(w, root);
      }
    }
    half = width;
  }
}

static void square(Vec *v) {
  int64_t scale = power(v->len, PRIME - 2);
  transform(v, 3);
  for (int64_t i = 0; i < v->len; i++)
    NTH(v, i) = times(scale, times(NTH(v, i), NTH(v, i)));
  transform(v, power(3, PRIME - 2));
}

int main(void) {
  int64_t hash = 0;
  int64_t total = 0;
  for (int64_t round = 0; round < quot(786432, SIZE); round++) {
    Vec *v = vec_zeroed(SIZE);
    for (int64_t i = 0; i < quot(SIZE, 2); i++)
      NTH(v, i) = next_random(100);
    square(v);
    for (int64_t i = 0; i < SIZE; i++) {
      hash = mod(add(mul(hash, 31), NTH(v, i)), PRIME);
      total = add(total, NTH(v, i));
    }
    free(v);
  }
  echo(hash);
  echo(total);
  return 0;
}
