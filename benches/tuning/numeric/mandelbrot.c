/* C twin of mandelbrot.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 700
#endif

static const int64_t one = 16777216;

static int64_t escape_time(int64_t real, int64_t imaginary) {
  int64_t x = 0;
  int64_t y = 0;
  int64_t steps = 0;
  while (steps < 255 && add(mul(x, x), mul(y, y)) < mul(mul(4, one), one)) {
    int64_t next_x = add(quot(sub(mul(x, x), mul(y, y)), one), real);
    y = add(quot(mul(mul(2, x), y), one), imaginary);
    x = next_x;
    steps = add(steps, 1);
  }
  return steps;
}

int main(void) {
  int64_t sum = 0;
  for (int64_t row = 0; row < SIZE; row++) {
    for (int64_t column = 0; column < SIZE; column++) {
      int64_t real = sub(quot(mul(mul(3, one), column), SIZE), mul(2, one));
      int64_t imaginary = sub(quot(mul(mul(2, one), row), SIZE), one);
      sum = add(sum, escape_time(real, imaginary));
    }
  }
  echo(sum);
  return 0;
}
