/* C twin of sliding.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 1000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { SIDE = 3, CELLS = SIDE * SIDE };

/* Tile t belongs in cell t, and 0 is the gap. */
static Vec *board;
static int64_t nodes = 0;

static int64_t absolute(int64_t x) { return x < 0 ? sub(0, x) : x; }

static int64_t distance(int64_t a, int64_t b) {
  return add(absolute(sub(quot(a, SIDE), quot(b, SIDE))),
             absolute(sub(mod(a, SIDE), mod(b, SIDE))));
}

/* The cell above, below, left or right of this one, or -1. */
static int64_t neighbour(int64_t cell, int64_t direction) {
  if (direction < 2) {
    if (direction == 0)
      return cell < SIDE ? -1 : sub(cell, SIDE);
    return add(cell, SIDE) < CELLS ? add(cell, SIDE) : -1;
  }
  if (direction == 2)
    return mod(cell, SIDE) == 0 ? -1 : sub(cell, 1);
  return mod(cell, SIDE) == SIDE - 1 ? -1 : add(cell, 1);
}

/* Moves a tile into the gap, and gives the change in its distance from home. */
static int64_t slide(int64_t from, int64_t gap) {
  int64_t tile = NTH(board, from);
  NTH(board, gap) = tile;
  NTH(board, from) = 0;
  return sub(distance(gap, tile), distance(from, tile));
}

/* Leaves the board solved if it succeeds, and unchanged if not. */
static bool solve(int64_t gap, int64_t previous, int64_t estimate, int64_t moves) {
  nodes = add(nodes, 1);
  if (estimate == 0 || moves < estimate)
    return estimate == 0;
  for (int64_t direction = 0; direction < 4; direction++) {
    int64_t next = neighbour(gap, direction);
    if (next < 0 || next == previous)
      continue;
    int64_t change = slide(next, gap);
    if (solve(next, gap, add(estimate, change), sub(moves, 1)))
      return true;
    NTH(board, next) = NTH(board, gap);
    NTH(board, gap) = 0;
  }
  return false;
}

int main(void) {
  board = vec_zeroed(CELLS);
  for (int64_t i = 0; i < CELLS; i++)
    NTH(board, i) = i;

  int64_t total = 0;
  for (int64_t puzzle = 0; puzzle < SIZE; puzzle++) {
    int64_t gap = 0;
    int64_t estimate = 0;
    for (int64_t i = 0; i < 500; i++) {
      int64_t next = neighbour(gap, next_random(4));
      if (next >= 0) {
        estimate = add(estimate, slide(next, gap));
        gap = next;
      }
    }
    int64_t moves = estimate;
    while (!solve(gap, -1, estimate, moves))
      moves = add(moves, 2);
    total = add(total, moves);
  }
  echo(total);
  echo(nodes);
  return 0;
}
