/* C twin of gemm.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 560
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Matrix *random_matrix(int64_t rows, int64_t columns, int64_t bound) {
  Matrix *m = matrix_zeroed(rows, columns);
  for (int64_t i = 0; i < rows; i++)
    for (int64_t j = 0; j < columns; j++)
      NTH(NTH(m, i), j) = next_random(bound);
  return m;
}

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static int64_t total(Matrix *m) {
  int64_t sum = 0;
  for (int64_t i = 0; i < m->len; i++)
    sum = add(sum, checksum(NTH(m, i)));
  return sum;
}

static void gemm(int64_t alpha, Matrix *a, Matrix *b, int64_t beta, Matrix *c) {
  for (int64_t i = 0; i < c->len; i++) {
    Vec *row = NTH(c, i);
    for (int64_t j = 0; j < row->len; j++)
      NTH(row, j) = mul(NTH(row, j), beta);
    for (int64_t k = 0; k < b->len; k++) {
      int64_t factor = mul(alpha, NTH(NTH(a, i), k));
      for (int64_t j = 0; j < row->len; j++)
        NTH(row, j) = add(NTH(row, j), mul(factor, NTH(NTH(b, k), j)));
    }
  }
}

int main(void) {
  Matrix *a = random_matrix(SIZE, SIZE, 1000);
  Matrix *b = random_matrix(SIZE, SIZE, 1000);
  Matrix *c = random_matrix(SIZE, SIZE, 1000);
  gemm(3, a, b, 2, c);
  echo(total(c));
  return 0;
}
