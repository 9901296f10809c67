/* C twin of floyd.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t min(int64_t a, int64_t b) {
  return a < b ? a : b;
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

static void shortest_paths(Matrix *distance) {
  int64_t n = distance->len;
  for (int64_t k = 0; k < n; k++) {
    for (int64_t i = 0; i < n; i++)
      for (int64_t j = 0; j < n; j++)
        NTH(NTH(distance, i), j) =
            min(NTH(NTH(distance, i), j), add(NTH(NTH(distance, i), k), NTH(NTH(distance, k), j)));
  }
}

int main(void) {
  Matrix *distance = random_matrix(SIZE, SIZE, 100000);
  shortest_paths(distance);
  echo(total(distance));
  return 0;
}
