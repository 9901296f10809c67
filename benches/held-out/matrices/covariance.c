/* C twin of covariance.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600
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

static void centre(Matrix *data, int64_t column) {
  int64_t sum = 0;
  for (int64_t i = 0; i < data->len; i++)
    sum = add(sum, NTH(NTH(data, i), column));
  int64_t mean = quot(sum, data->len);
  for (int64_t i = 0; i < data->len; i++)
    NTH(NTH(data, i), column) = sub(NTH(NTH(data, i), column), mean);
}

static Matrix *covariance(Matrix *data) {
  int64_t columns = NTH(data, 0)->len;
  Matrix *result = matrix_zeroed(columns, columns);
  for (int64_t j = 0; j < columns; j++)
    centre(data, j);
  for (int64_t i = 0; i < columns; i++) {
    for (int64_t j = i; j < columns; j++) {
      int64_t sum = 0;
      for (int64_t k = 0; k < data->len; k++)
        sum = add(sum, mul(NTH(NTH(data, k), i), NTH(NTH(data, k), j)));
      NTH(NTH(result, i), j) = quot(sum, sub(data->len, 1));
      NTH(NTH(result, j), i) = NTH(NTH(result, i), j);
    }
  }
  return result;
}

int main(void) {
  echo(total(covariance(random_matrix(SIZE, SIZE, 10000))));
  return 0;
}
