/* C twin of rotate.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 950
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

static void rotate(Matrix *source, Matrix *target) {
  int64_t n = source->len;
  for (int64_t y = 0; y < n; y++)
    for (int64_t x = 0; x < n; x++)
      NTH(NTH(target, x), sub(sub(n, 1), y)) = NTH(NTH(source, y), x);
}

int main(void) {
  Matrix *picture = random_matrix(SIZE, SIZE, 256);
  Matrix *turned = matrix_zeroed(SIZE, SIZE);
  for (int64_t step = 0; step < quot(35000000, mul(SIZE, SIZE)); step++) {
    rotate(picture, turned);
    NTH(NTH(turned, step), 0) = add(NTH(NTH(turned, step), 0), 1);
    rotate(turned, picture);
  }
  echo(total(picture));
  return 0;
}
