/* C twin of fractions.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 1600
#endif

static int64_t gcd(int64_t a, int64_t b) { return b == 0 ? a : gcd(b, mod(a, b)); }

/* Adds c/d to top/bottom. */
static void add_fraction(int64_t *top, int64_t *bottom, int64_t c, int64_t d) {
  int64_t numerator = add(mul(*top, d), mul(c, *bottom));
  int64_t denominator = mul(*bottom, d);
  int64_t common = gcd(numerator, denominator);
  *top = quot(numerator, common);
  *bottom = quot(denominator, common);
}

/* The sum of the terms of the continued fraction of a/b. */
static int64_t term_sum(int64_t a, int64_t b) {
  return b == 0 ? 0 : add(quot(a, b), term_sum(b, mod(a, b)));
}

int main(void) {
  int64_t a = 0, b = 1, c = 1, d = SIZE;
  int64_t count = 1;
  int64_t hash = 0;
  int64_t terms = 0;
  while (a < b) {
    int64_t top = a, bottom = b;
    add_fraction(&top, &bottom, c, d);
    hash = mod(add(mul(hash, 31), add(top, bottom)), 1000000007);
    terms = add(terms, term_sum(top, bottom));
    int64_t k = quot(add(SIZE, b), d);
    int64_t next_c = sub(mul(k, c), a);
    int64_t next_d = sub(mul(k, d), b);
    a = c;
    b = d;
    c = next_c;
    d = next_d;
    count = add(count, 1);
  }
  echo(count);
  echo(hash);
  echo(terms);
  return 0;
}
