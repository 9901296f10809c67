/* C twin of minesweeper.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 30
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t max(int64_t a, int64_t b) { return a < b ? b : a; }

static Matrix *mine, *near, *shown;

static int64_t mines_around(int64_t row, int64_t column) {
  int64_t count = 0;
  for (int64_t r = max(0, sub(row, 1)); r < min(SIZE, add(row, 2)); r++)
    for (int64_t c = max(0, sub(column, 1)); c < min(SIZE, add(column, 2)); c++)
      count = add(count, NTH(NTH(mine, r), c));
  return count;
}

/* Shows a hidden cell, floods on from a blank one, and gives the number of cells shown. */
static int64_t reveal(int64_t row, int64_t column) {
  NTH(NTH(shown, row), column) = 1;
  if (NTH(NTH(near, row), column) > 0)
    return 1;
  int64_t count = 1;
  for (int64_t r = max(0, sub(row, 1)); r < min(SIZE, add(row, 2)); r++)
    for (int64_t c = max(0, sub(column, 1)); c < min(SIZE, add(column, 2)); c++)
      if (NTH(NTH(shown, r), c) == 0)
        count = add(count, reveal(r, c));
  return count;
}

int main(void) {
  mine = matrix_zeroed(SIZE, SIZE);
  near = matrix_zeroed(SIZE, SIZE);
  shown = matrix_zeroed(SIZE, SIZE);
  int64_t openings = 0;
  int64_t clicks = 0;
  for (int64_t round = 0; round < quot(2000000, mul(SIZE, SIZE)); round++) {
    for (int64_t r = 0; r < SIZE; r++)
      for (int64_t c = 0; c < SIZE; c++) {
        NTH(NTH(mine, r), c) = next_random(100) < 14 ? 1 : 0;
        NTH(NTH(shown, r), c) = 0;
      }
    for (int64_t r = 0; r < SIZE; r++)
      for (int64_t c = 0; c < SIZE; c++) {
        NTH(NTH(near, r), c) = mines_around(r, c);
        clicks = add(clicks, sub(1, NTH(NTH(mine, r), c)));
      }
    /* Each opening shows many safe cells for one click. */
    for (int64_t r = 0; r < SIZE; r++)
      for (int64_t c = 0; c < SIZE; c++)
        if (NTH(NTH(near, r), c) == 0 && NTH(NTH(shown, r), c) == 0) {
          clicks = sub(clicks, sub(reveal(r, c), 1));
          openings = add(openings, 1);
        }
  }
  echo(openings);
  echo(clicks);
  return 0;
}
