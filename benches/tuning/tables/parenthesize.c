/* C twin of parenthesize.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600
#endif

static int64_t seed = 1298;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static Vec *dims;
static Matrix *cost, *split;

static void solve(int64_t i, int64_t j) {
  NTH(NTH(cost, i), j) = 1000000000000;
  for (int64_t k = i; k < j; k++) {
    int64_t product = mul(mul(NTH(dims, i), NTH(dims, add(k, 1))), NTH(dims, add(j, 1)));
    int64_t c = add(add(NTH(NTH(cost, i), k), NTH(NTH(cost, add(k, 1)), j)), product);
    if (c < NTH(NTH(cost, i), j)) {
      NTH(NTH(cost, i), j) = c;
      NTH(NTH(split, i), j) = k;
    }
  }
}

/* How deep the parentheses nest in the best order. */
static int64_t depth(int64_t i, int64_t j) {
  if (i == j)
    return 0;
  int64_t k = NTH(NTH(split, i), j);
  int64_t left = depth(i, k);
  int64_t right = depth(add(k, 1), j);
  return add(1, left < right ? right : left);
}

int main(void) {
  dims = vec_zeroed(add(SIZE, 1));
  cost = matrix_zeroed(SIZE, SIZE);
  split = matrix_zeroed(SIZE, SIZE);
  for (int64_t i = 0; i < dims->len; i++)
    NTH(dims, i) = add(5, next_random(95));
  for (int64_t span = 1; span < SIZE; span++)
    for (int64_t i = 0; i < sub(SIZE, span); i++)
      solve(i, add(i, span));
  echo(NTH(NTH(cost, 0), sub(SIZE, 1)));
  echo(depth(0, sub(SIZE, 1)));
  return 0;
}
