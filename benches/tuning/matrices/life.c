/* C twin of life.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 160
#endif
#define GENERATIONS 700

static Matrix *board, *next;
static int64_t births, seed = 42;

static inline int64_t before(int64_t i) { return i == 0 ? SIZE - 1 : sub(i, 1); }
static inline int64_t after(int64_t i) { return i == SIZE - 1 ? 0 : add(i, 1); }
static inline int64_t at(int64_t y, int64_t x) { return NTH(NTH(board, y), x) ? 1 : 0; }

static inline int64_t three(int64_t y, int64_t x) {
  return add(at(y, before(x)), add(at(y, x), at(y, after(x))));
}

static void update(int64_t y, int64_t x) {
  int64_t around = add(three(before(y), x), add(three(y, x), three(after(y), x)));
  bool alive = around == 3 || (around == 4 && NTH(NTH(board, y), x));
  NTH(NTH(next, y), x) = alive;
  births = add(births, alive && !NTH(NTH(board, y), x) ? 1 : 0);
}

static inline void everywhere(void (*visit)(int64_t, int64_t)) {
  for (int64_t y = 0; y < SIZE; y++)
    for (int64_t x = 0; x < SIZE; x++)
      visit(y, x);
}

static void sow(int64_t y, int64_t x) {
  seed = mod(mul(seed, 48271), 2147483647);
  NTH(NTH(board, y), x) = mod(seed, 3) == 0;
}

int main(void) {
  board = matrix_zeroed(SIZE, SIZE);
  next = matrix_zeroed(SIZE, SIZE);
  everywhere(sow);
  for (int64_t generation = 0; generation < GENERATIONS; generation++) {
    everywhere(update);
    Matrix *old = board;
    board = next;
    next = old;
  }
  echo(births);
  return 0;
}
