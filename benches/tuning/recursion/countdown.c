/* C twin of countdown.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 8
#endif

static int64_t seed = 993;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t distance(int64_t a, int64_t b) { return a < b ? sub(b, a) : sub(a, b); }

/* The result of an operation on big >= small, or 0 where the rules forbid it. */
static int64_t apply(int64_t operation, int64_t big, int64_t small) {
  if (operation == 0)
    return add(big, small);
  if (operation == 1)
    return sub(big, small);
  if (small == 1)
    return 0;
  if (operation == 2)
    return mul(big, small);
  return mod(big, small) == 0 ? quot(big, small) : 0;
}

static void search(Vec *tiles, int64_t n, int64_t target, int64_t *closest, int64_t *exact) {
  for (int64_t i = 0; i < sub(n, 1); i++)
    for (int64_t j = add(i, 1); j < n; j++) {
      int64_t a = NTH(tiles, i);
      int64_t b = NTH(tiles, j);
      NTH(tiles, j) = NTH(tiles, sub(n, 1));
      for (int64_t operation = 0; operation < 4; operation++) {
        int64_t value = a < b ? apply(operation, b, a) : apply(operation, a, b);
        if (value == 0)
          continue;
        if (distance(value, target) < distance(*closest, target))
          *closest = value;
        if (value == target) {
          *exact = add(*exact, 1);
        } else {
          NTH(tiles, i) = value;
          search(tiles, sub(n, 1), target, closest, exact);
        }
      }
      NTH(tiles, i) = a;
      NTH(tiles, j) = b;
    }
}

int main(void) {
  Vec *tiles = vec_zeroed(6);
  int64_t sum = 0;
  int64_t exact = 0;
  for (int64_t game = 0; game < SIZE; game++) {
    for (int64_t i = 0; i < tiles->len; i++)
      NTH(tiles, i) = i < 2 ? mul(25, add(1, next_random(4))) : add(1, next_random(10));
    int64_t closest = 0;
    search(tiles, tiles->len, add(100, next_random(900)), &closest, &exact);
    sum = add(sum, closest);
  }
  echo(sum);
  echo(exact);
  return 0;
}
