/* C twin of nussinov.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 700
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t max(int64_t a, int64_t b) { return a < b ? b : a; }

static int64_t pairs(int64_t a, int64_t b) { return add(a, b) == 3 ? 1 : 0; }

static int64_t fold(Vec *strand) {
  int64_t n = strand->len;
  Matrix *best = matrix_zeroed(n, n);
  for (int64_t i = sub(n, 2); i >= 0; i--) {
    for (int64_t j = add(i, 1); j < n; j++) {
      int64_t score = add(NTH(NTH(best, add(i, 1)), sub(j, 1)),
                          add(i, 1) < j ? pairs(NTH(strand, i), NTH(strand, j)) : 0);
      for (int64_t k = i; k < j; k++)
        score = max(score, add(NTH(NTH(best, i), k), NTH(NTH(best, add(k, 1)), j)));
      NTH(NTH(best, i), j) = score;
    }
  }
  return NTH(NTH(best, 0), sub(n, 1));
}

int main(void) {
  Vec *rna = vec_zeroed(SIZE);
  for (int64_t p = 0; p < SIZE; p++)
    NTH(rna, p) = next_random(4);
  echo(fold(rna));
  return 0;
}
