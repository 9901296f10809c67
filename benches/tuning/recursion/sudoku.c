/* C twin of sudoku.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 20000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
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

static bool fits(Matrix *grid, int64_t row, int64_t column, int64_t digit) {
  int64_t top = mul(quot(row, 3), 3);
  int64_t side = mul(quot(column, 3), 3);
  for (int64_t i = 0; i < 9; i++) {
    if (NTH(NTH(grid, row), i) == digit || NTH(NTH(grid, i), column) == digit)
      return false;
    if (NTH(NTH(grid, add(top, quot(i, 3))), add(side, mod(i, 3))) == digit)
      return false;
  }
  return true;
}

static bool solve(Matrix *grid, int64_t cell) {
  if (cell == 81)
    return true;
  int64_t row = quot(cell, 9);
  int64_t column = mod(cell, 9);
  if (NTH(NTH(grid, row), column) != 0)
    return solve(grid, add(cell, 1));
  for (int64_t digit = 1; digit < 10; digit++) {
    if (fits(grid, row, column, digit)) {
      NTH(NTH(grid, row), column) = digit;
      if (solve(grid, add(cell, 1)))
        return true;
    }
  }
  NTH(NTH(grid, row), column) = 0;
  return false;
}

/* Keeps about two cells in five of a full grid. */
static void set_puzzle(Matrix *grid) {
  for (int64_t row = 0; row < 9; row++) {
    for (int64_t column = 0; column < 9; column++) {
      int64_t digit = add(mod(add(add(mul(row, 3), quot(row, 3)), column), 9), 1);
      NTH(NTH(grid, row), column) = next_random(5) < 2 ? digit : 0;
    }
  }
}

int main(void) {
  Matrix *grid = matrix_zeroed(9, 9);
  int64_t result = 0;
  for (int64_t puzzle = 0; puzzle < SIZE; puzzle++) {
    set_puzzle(grid);
    if (solve(grid, 0))
      result = add(result, total(grid));
  }
  echo(result);
  return 0;
}
