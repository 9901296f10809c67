/* C twin of subsequence.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 800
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

static void fill(Matrix *table, Vec *a, Vec *b) {
  for (int64_t i = 0; i < a->len; i++) {
    for (int64_t j = 0; j < b->len; j++) {
      if (NTH(a, i) == NTH(b, j)) {
        NTH(NTH(table, add(i, 1)), add(j, 1)) = add(NTH(NTH(table, i), j), 1);
      } else {
        NTH(NTH(table, add(i, 1)), add(j, 1)) =
            max(NTH(NTH(table, i), add(j, 1)), NTH(NTH(table, add(i, 1)), j));
      }
    }
  }
}

/* The sum of the letters of the subsequence. */
static int64_t trace_back(Matrix *table, Vec *a, Vec *b) {
  int64_t sum = 0;
  int64_t i = a->len;
  int64_t j = b->len;
  while (i > 0 && j > 0) {
    if (NTH(a, sub(i, 1)) == NTH(b, sub(j, 1))) {
      sum = add(sum, NTH(a, sub(i, 1)));
      i = sub(i, 1);
      j = sub(j, 1);
    } else if (NTH(NTH(table, sub(i, 1)), j) < NTH(NTH(table, i), sub(j, 1))) {
      j = sub(j, 1);
    } else {
      i = sub(i, 1);
    }
  }
  return sum;
}

int main(void) {
  Matrix *table = matrix_zeroed(add(SIZE, 1), add(SIZE, 1));
  int64_t result = 0;
  for (int64_t pair = 0; pair < quot(70000000, mul(SIZE, SIZE)); pair++) {
    Vec *a = random_vector(SIZE, 20);
    Vec *b = random_vector(SIZE, 20);
    fill(table, a, b);
    result = add(result, add(NTH(NTH(table, SIZE), SIZE), trace_back(table, a, b)));
    free(a);
    free(b);
  }
  echo(result);
  return 0;
}
