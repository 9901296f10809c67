/* C twin of pollard.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 150000
#endif

static int64_t seed = 750;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t absolute(int64_t n) { return n < 0 ? sub(0, n) : n; }

static int64_t gcd(int64_t a, int64_t b) { return b == 0 ? a : gcd(b, mod(a, b)); }

static int64_t next(int64_t x, int64_t c, int64_t n) { return mod(add(mul(x, x), c), n); }

/* A divisor of n, or n itself if twenty polynomials all fail. */
static int64_t rho(int64_t n, int64_t c) {
  int64_t slow = 2;
  int64_t fast = 2;
  int64_t d = 1;
  while (d == 1) {
    slow = next(slow, c, n);
    fast = next(next(fast, c, n), c, n);
    d = gcd(absolute(sub(slow, fast)), n);
  }
  return d == n && c < 20 ? rho(n, add(c, 1)) : d;
}

int main(void) {
  int64_t sum = 0;
  for (int64_t i = 0; i < SIZE; i++) {
    int64_t a = add(10001, mul(2, next_random(20000)));
    int64_t b = add(10001, mul(2, next_random(20000)));
    sum = add(sum, rho(mul(a, b), 1));
  }
  echo(sum);
  return 0;
}
