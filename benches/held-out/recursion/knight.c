/* C twin of knight.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 12
#endif

static const int64_t side = 6;
static Matrix *visited;
static Vec *step_x;
static Vec *step_y;

static bool is_free(int64_t x, int64_t y) {
  return x >= 0 && x < side && y >= 0 && y < side && NTH(NTH(visited, y), x) == 0;
}

static int64_t paths(int64_t x, int64_t y, int64_t length) {
  int64_t count = 0;
  if (length == 0)
    return 1;
  NTH(NTH(visited, y), x) = 1;
  for (int64_t move = 0; move < 8; move++) {
    int64_t next_x = add(x, NTH(step_x, move));
    int64_t next_y = add(y, NTH(step_y, move));
    if (is_free(next_x, next_y))
      count = add(count, paths(next_x, next_y, sub(length, 1)));
  }
  NTH(NTH(visited, y), x) = 0;
  return count;
}

int main(void) {
  visited = matrix_zeroed(side, side);
  step_x = vec_zeroed(8);
  step_y = vec_zeroed(8);
  int64_t moves = 0;
  for (int64_t x = -2; x < 3; x++) {
    for (int64_t y = -2; y < 3; y++) {
      if (add(mul(x, x), mul(y, y)) == 5) {
        NTH(step_x, moves) = x;
        NTH(step_y, moves) = y;
        moves = add(moves, 1);
      }
    }
  }
  for (int64_t x = 0; x < 3; x++)
    echo(paths(x, 0, SIZE));
  return 0;
}
