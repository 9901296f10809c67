/* C twin of kmeans.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 15000
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static const int64_t dimensions = 6, clusters = 16;

static int64_t distance(Vec *p, Vec *q) {
  int64_t sum = 0;
  for (int64_t d = 0; d < p->len; d++) {
    int64_t gap = sub(NTH(p, d), NTH(q, d));
    sum = add(sum, mul(gap, gap));
  }
  return sum;
}

static int64_t nearest(Vec *p, Matrix *centres, int64_t *best) {
  int64_t choice = 0;
  *best = distance(p, NTH(centres, 0));
  for (int64_t c = 1; c < centres->len; c++) {
    int64_t far = distance(p, NTH(centres, c));
    if (far < *best) {
      *best = far;
      choice = c;
    }
  }
  return choice;
}

static Matrix *scatter(int64_t n) {
  Matrix *points = matrix_zeroed(n, dimensions);
  for (int64_t i = 0; i < n; i++)
    for (int64_t d = 0; d < dimensions; d++)
      NTH(NTH(points, i), d) = next_random(10000);
  return points;
}

int main(void) {
  Matrix *points = scatter(SIZE);
  Matrix *centres = scatter(clusters);
  int64_t error = 0;
  for (int64_t round = 0; round < 50; round++) {
    Matrix *sums = matrix_zeroed(clusters, dimensions);
    Vec *counts = vec_zeroed(clusters);
    error = 0;
    for (int64_t i = 0; i < SIZE; i++) {
      int64_t far;
      int64_t c = nearest(NTH(points, i), centres, &far);
      error = add(error, far);
      NTH(counts, c) = add(NTH(counts, c), 1);
      for (int64_t d = 0; d < dimensions; d++)
        NTH(NTH(sums, c), d) = add(NTH(NTH(sums, c), d), NTH(NTH(points, i), d));
    }
    for (int64_t i = 0; i < clusters; i++)
      for (int64_t d = 0; NTH(counts, i) > 0 && d < dimensions; d++)
        NTH(NTH(centres, i), d) = quot(NTH(NTH(sums, i), d), NTH(counts, i));
    matrix_free(sums);
    free(counts);
  }
  echo(error);
  return 0;
}
