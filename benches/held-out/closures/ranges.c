/* C twin of ranges.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 30000
#endif

static int64_t seed = 640;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }

static Vec *tree;

static void update(int64_t node, int64_t low, int64_t high, int64_t at, int64_t value) {
  if (low == high) {
    NTH(tree, node) = value;
    return;
  }
  int64_t middle = quot(add(low, high), 2);
  int64_t left = mul(2, node);
  if (middle < at)
    update(add(left, 1), add(middle, 1), high, at, value);
  else
    update(left, low, middle, at, value);
  NTH(tree, node) = min(NTH(tree, left), NTH(tree, add(left, 1)));
}

static int64_t least(int64_t node, int64_t low, int64_t high, int64_t from, int64_t to) {
  if (to < low || high < from)
    return 1000000;
  if (low >= from && to >= high)
    return NTH(tree, node);
  int64_t middle = quot(add(low, high), 2);
  int64_t left = least(mul(2, node), low, middle, from, to);
  return min(left, least(add(mul(2, node), 1), add(middle, 1), high, from, to));
}

int main(void) {
  tree = vec_zeroed(mul(4, SIZE));
  int64_t last = sub(SIZE, 1);
  for (int64_t i = 0; i < SIZE; i++)
    update(1, 0, last, i, next_random(1000000));
  int64_t sum = 0;
  for (int64_t i = 0; i < 400000; i++) {
    int64_t at = next_random(SIZE);
    if (next_random(3) == 0)
      update(1, 0, last, at, next_random(1000000));
    else
      sum = add(sum, least(1, 0, last, at, add(at, next_random(sub(SIZE, at)))));
  }
  echo(sum);
  return 0;
}
