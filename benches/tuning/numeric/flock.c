/* C twin of flock.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 250
#endif

/* The fields of a bird. */
enum { X, Y, VX, VY };

enum { WORLD = 100000, SIGHT = 12000, TOO_CLOSE = 3000 };

static int64_t seed = 527;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t square(int64_t n) { return mul(n, n); }

static int64_t clamp(int64_t speed) { return speed < -600 ? -600 : 600 < speed ? 600 : speed; }

static void steer(Matrix *birds, Vec *me) {
  int64_t seen = 0;
  int64_t pull_x = 0;
  int64_t pull_y = 0;
  for (int64_t j = 0; j < birds->len; j++) {
    Vec *other = NTH(birds, j);
    int64_t dx = sub(NTH(other, X), NTH(me, X));
    int64_t dy = sub(NTH(other, Y), NTH(me, Y));
    int64_t distance = add(square(dx), square(dy));
    if (distance < square(SIGHT)) {
      seen = add(seen, 1);
      if (distance < square(TOO_CLOSE)) {
        pull_x = sub(pull_x, dx);
        pull_y = sub(pull_y, dy);
      } else {
        pull_x = add(pull_x, add(quot(dx, 50), NTH(other, VX)));
        pull_y = add(pull_y, add(quot(dy, 50), NTH(other, VY)));
      }
    }
  }
  NTH(me, VX) = clamp(add(NTH(me, VX), quot(pull_x, mul(seen, 8))));
  NTH(me, VY) = clamp(add(NTH(me, VY), quot(pull_y, mul(seen, 8))));
}

static void fly(Vec *bird) {
  NTH(bird, X) = mod(add(add(NTH(bird, X), NTH(bird, VX)), WORLD), WORLD);
  NTH(bird, Y) = mod(add(add(NTH(bird, Y), NTH(bird, VY)), WORLD), WORLD);
}

int main(void) {
  Matrix *birds = matrix_zeroed(SIZE, 4);
  for (int64_t i = 0; i < SIZE; i++) {
    Vec *bird = NTH(birds, i);
    NTH(bird, X) = next_random(WORLD);
    NTH(bird, Y) = next_random(WORLD);
    NTH(bird, VX) = sub(next_random(801), 400);
    NTH(bird, VY) = sub(next_random(801), 400);
  }
  for (int64_t tick = 0; tick < 700; tick++) {
    for (int64_t i = 0; i < SIZE; i++)
      steer(birds, NTH(birds, i));
    for (int64_t i = 0; i < SIZE; i++)
      fly(NTH(birds, i));
  }
  int64_t sum = 0;
  for (int64_t i = 0; i < SIZE; i++)
    sum = add(sum, add(NTH(NTH(birds, i), X), NTH(NTH(birds, i), Y)));
  echo(sum);
  return 0;
}
