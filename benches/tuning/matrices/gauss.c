/* C twin of gauss.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static const int64_t prime = 1000003;

static int64_t inverse(int64_t a) {
  return a == 1 ? 1 : mod(mul(sub(prime, quot(prime, a)), inverse(mod(prime, a))), prime);
}

static int64_t determinant(Matrix *m) {
  int64_t n = m->len, det = 1;
  for (int64_t k = 0; k < n; k++) {
    int64_t p = k;
    while (p < n && NTH(NTH(m, p), k) == 0)
      p++;
    if (p == n)
      return 0;
    Vec *pivot = NTH(m, p);
    NTH(m, p) = NTH(m, k);
    NTH(m, k) = pivot;
    det = mod(mul(p == k ? det : sub(prime, det), NTH(pivot, k)), prime);
    int64_t scale = inverse(NTH(NTH(m, k), k));
    for (int64_t i = add(k, 1); i < n; i++) {
      int64_t factor = sub(prime, mod(mul(NTH(NTH(m, i), k), scale), prime));
      for (int64_t j = k; j < n; j++)
        NTH(NTH(m, i), j) = mod(add(NTH(NTH(m, i), j), mul(factor, NTH(NTH(m, k), j))), prime);
    }
  }
  return det;
}

int main(void) {
  Matrix *a = matrix_zeroed(SIZE, SIZE);
  for (int64_t i = 0; i < SIZE; i++)
    for (int64_t j = 0; j < SIZE; j++)
      NTH(NTH(a, i), j) = next_random(prime);
  echo(determinant(a));
  return 0;
}
