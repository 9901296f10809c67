/* C twin of bezout.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 300000
#endif

static int64_t seed = 665;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t positive_mod(int64_t a, int64_t m) { return mod(add(mod(a, m), m), m); }

/* Finds g, the greatest common divisor, and x and y such that a x + b y = g. */
static void euclid(int64_t a, int64_t b, int64_t *g, int64_t *x, int64_t *y) {
  if (b == 0) {
    *g = a;
    *x = 1;
    *y = 0;
  } else {
    int64_t u, v;
    euclid(b, mod(a, b), g, &u, &v);
    *x = v;
    *y = sub(u, mul(quot(a, b), v));
  }
}

/* Adds the congruence "r modulo m" to a solution, unless it contradicts it. */
static bool combine(int64_t *solution, int64_t *period, int64_t r, int64_t m) {
  int64_t g, x, y;
  euclid(*period, m, &g, &x, &y);
  int64_t gap = sub(r, *solution);
  if (mod(gap, g) != 0)
    return false;
  int64_t factor = quot(m, g);
  *solution = add(*solution, mul(*period, positive_mod(mul(quot(gap, g), x), factor)));
  *period = mul(*period, factor);
  return true;
}

int main(void) {
  int64_t sum = 0;
  int64_t refused = 0;
  for (int64_t i = 0; i < SIZE; i++) {
    int64_t solution = 0;
    int64_t period = 1;
    for (int64_t k = 0; k < 4; k++) {
      int64_t m = add(2, next_random(20000));
      if (combine(&solution, &period, next_random(m), m))
        sum = mod(add(sum, solution), 1000000007);
      else
        refused = add(refused, 1);
    }
  }
  echo(sum);
  echo(refused);
  return 0;
}
