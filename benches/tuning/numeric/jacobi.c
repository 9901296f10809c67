/* C twin of jacobi.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 300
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

static void relax(Matrix *source, Matrix *target) {
  int64_t n = source->len;
  for (int64_t i = 1; i < sub(n, 1); i++) {
    for (int64_t j = 1; j < sub(n, 1); j++) {
      int64_t across = add(NTH(NTH(source, i), sub(j, 1)), NTH(NTH(source, i), add(j, 1)));
      int64_t down = add(NTH(NTH(source, sub(i, 1)), j), NTH(NTH(source, add(i, 1)), j));
      NTH(NTH(target, i), j) = quot(add(across, down), 4);
    }
  }
}

int main(void) {
  Matrix *a = random_matrix(SIZE, SIZE, 1000000);
  Matrix *b = matrix_zeroed(SIZE, SIZE);
  for (int64_t step = 0; step < quot(50000000, mul(SIZE, SIZE)); step++) {
    relax(a, b);
    relax(b, a);
  }
  echo(total(a));
  return 0;
}
