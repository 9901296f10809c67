/* C twin of tictactoe.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 10
#endif

static Vec *board;
static int64_t visited;

static bool line(int64_t player, int64_t a, int64_t b, int64_t c) {
  return NTH(board, a) == player && NTH(board, b) == player && NTH(board, c) == player;
}

static bool wins(int64_t player) {
  for (int64_t i = 0; i < 3; i++) {
    int64_t start = mul(3, i);
    if (line(player, start, add(start, 1), add(start, 2)) || line(player, i, add(i, 3), add(i, 6)))
      return true;
  }
  return line(player, 0, 4, 8) || line(player, 2, 4, 6);
}

static int64_t value(int64_t player, int64_t empty) {
  visited = add(visited, 1);
  int64_t other = sub(3, player);
  if (wins(other))
    return sub(-1, empty);
  if (empty == 0)
    return 0;
  int64_t best = -100;
  for (int64_t cell = 0; cell < 9; cell++) {
    if (NTH(board, cell) == 0) {
      NTH(board, cell) = player;
      int64_t score = sub(0, value(other, sub(empty, 1)));
      NTH(board, cell) = 0;
      best = best < score ? score : best;
    }
  }
  return best;
}

int main(void) {
  board = vec_zeroed(9);
  int64_t total = 0;
  for (int64_t game = 0; game < SIZE; game++)
    total = add(total, value(add(1, mod(game, 2)), 9));
  echo(total);
  echo(visited);
  return 0;
}
