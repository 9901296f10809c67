/* C twin of sandpile.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 100
#endif

/* Grains that reach the border stay there. */
static Matrix *grid;

static void drop(int64_t row, int64_t column, int64_t grains) {
  NTH(NTH(grid, row), column) = add(NTH(NTH(grid, row), column), grains);
}

int main(void) {
  grid = matrix_zeroed(add(SIZE, 2), add(SIZE, 2));
  bool unstable = true;
  int64_t sweeps = 0;
  drop(quot(SIZE, 2), quot(SIZE, 2), mul(3, mul(SIZE, SIZE)));
  while (unstable) {
    unstable = false;
    for (int64_t r = 1; r < add(SIZE, 1); r++)
      for (int64_t c = 1; c < add(SIZE, 1); c++) {
        int64_t grains = NTH(NTH(grid, r), c);
        if (grains >= 4) {
          int64_t share = quot(grains, 4);
          NTH(NTH(grid, r), c) = mod(grains, 4);
          drop(sub(r, 1), c, share);
          drop(add(r, 1), c, share);
          drop(r, sub(c, 1), share);
          drop(r, add(c, 1), share);
          unstable = true;
        }
      }
    sweeps = add(sweeps, 1);
  }

  int64_t hash = 0;
  for (int64_t r = 1; r < add(SIZE, 1); r++)
    for (int64_t c = 1; c < add(SIZE, 1); c++)
      hash = mod(add(mul(hash, 5), NTH(NTH(grid, r), c)), 1000003);
  echo(sweeps);
  echo(hash);
  return 0;
}
