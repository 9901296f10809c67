/* C twin of power.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 250
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t max(int64_t a, int64_t b) {
  return a < b ? b : a;
}

static Vec *random_vector(int64_t n, int64_t bound) {
  Vec *v = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(v, i) = next_random(bound);
  return v;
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

static int64_t dot(Vec *a, Vec *b) {
  int64_t sum = 0;
  for (int64_t i = 0; i < a->len; i++)
    sum = add(sum, mul(NTH(a, i), NTH(b, i)));
  return sum;
}

/* Replaces x by m x, scaled so that its largest cell is one million. */
static int64_t iterate(Matrix *m, Vec *x, Vec *y) {
  int64_t largest = 1;
  for (int64_t i = 0; i < m->len; i++) {
    NTH(y, i) = dot(NTH(m, i), x);
    largest = max(largest, NTH(y, i));
  }
  for (int64_t i = 0; i < m->len; i++)
    NTH(x, i) = quot(mul(NTH(y, i), 1000000), largest);
  return quot(largest, 1000000);
}

int main(void) {
  Matrix *m = random_matrix(SIZE, SIZE, 100);
  Vec *x = random_vector(SIZE, 1000000);
  Vec *y = vec_zeroed(SIZE);
  int64_t value = 0;
  for (int64_t step = 0; step < quot(250000000, mul(SIZE, SIZE)); step++)
    value = iterate(m, x, y);
  echo(value);
  echo(checksum(x));
  return 0;
}
