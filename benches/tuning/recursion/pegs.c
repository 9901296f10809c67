/* C twin of pegs.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 2
#endif

enum { ROWS = 5, HOLES = 15 };

static Vec *from, *over, *to;
static int64_t moves = 0;

static int64_t hole(int64_t row, int64_t column) {
  return add(quot(mul(row, add(row, 1)), 2), column);
}

static void add_move(int64_t a, int64_t b, int64_t c) {
  NTH(from, moves) = a;
  NTH(over, moves) = b;
  NTH(to, moves) = c;
  moves = add(moves, 1);
}

static void add_line(int64_t a, int64_t b, int64_t c) {
  add_move(a, b, c);
  add_move(c, b, a);
}

static int64_t wins(Vec *peg, int64_t left) {
  if (left == 1)
    return 1;
  int64_t count = 0;
  for (int64_t m = 0; m < moves; m++) {
    int64_t a = NTH(from, m);
    int64_t b = NTH(over, m);
    int64_t c = NTH(to, m);
    if (NTH(peg, a) && NTH(peg, b) && !NTH(peg, c)) {
      NTH(peg, a) = false;
      NTH(peg, b) = false;
      NTH(peg, c) = true;
      count = add(count, wins(peg, sub(left, 1)));
      NTH(peg, a) = true;
      NTH(peg, b) = true;
      NTH(peg, c) = false;
    }
  }
  return count;
}

int main(void) {
  from = vec_zeroed(36);
  over = vec_zeroed(36);
  to = vec_zeroed(36);
  for (int64_t r = 0; r < sub(ROWS, 2); r++)
    for (int64_t c = 0; c < add(r, 1); c++) {
      add_line(hole(r, c), hole(add(r, 1), c), hole(add(r, 2), c));
      add_line(hole(r, c), hole(add(r, 1), add(c, 1)), hole(add(r, 2), add(c, 2)));
      add_line(hole(add(r, 2), c), hole(add(r, 2), add(c, 1)), hole(add(r, 2), add(c, 2)));
    }

  Vec *peg = vec_zeroed(HOLES);
  for (int64_t empty = 0; empty < SIZE; empty++) {
    for (int64_t h = 0; h < HOLES; h++)
      NTH(peg, h) = h != empty;
    echo(wins(peg, sub(HOLES, 1)));
  }
  return 0;
}
