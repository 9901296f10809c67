/* C twin of hilbert.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 12
#endif

static int64_t x, y, dx, dy;
static int64_t hash = 0;
static int64_t diagonal = 0;

/* A quarter turn: to the left for 1, to the right for -1. */
static void turn(int64_t way) {
  int64_t old = dx;
  dx = sub(0, mul(way, dy));
  dy = mul(way, old);
}

static void forward(int64_t steps) {
  x = add(x, mul(steps, dx));
  y = add(y, mul(steps, dy));
  hash = mod(add(mul(hash, 31), add(mul(x, 7), y)), 1000000007);
  diagonal = add(diagonal, x == y ? 1 : 0);
}

static void curve(int64_t order, int64_t way) {
  if (order > 0) {
    int64_t lower = sub(order, 1);
    int64_t opposite = sub(0, way);
    turn(way);
    curve(lower, opposite);
    forward(1);
    turn(opposite);
    curve(lower, way);
    forward(1);
    curve(lower, way);
    turn(opposite);
    forward(1);
    curve(lower, opposite);
    turn(way);
  }
}

int main(void) {
  for (int64_t order = 1; order <= SIZE; order++) {
    x = 0;
    y = 0;
    dx = 1;
    dy = 0;
    curve(order, 1);
  }
  echo(x);
  echo(diagonal);
  echo(hash);
  return 0;
}
