/* C twin of totient.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 450000
#endif

static bool divides(int64_t d, int64_t n) { return mod(n, d) == 0; }

static int64_t totient(int64_t number) {
  int64_t n = number;
  int64_t result = number;
  int64_t p = 2;
  while (n >= mul(p, p)) {
    if (divides(p, n)) {
      while (divides(p, n))
        n = quot(n, p);
      result = sub(result, quot(result, p));
    }
    p = p == 2 ? 3 : add(p, 2);
  }
  return 1 < n ? sub(result, quot(result, n)) : result;
}

static int64_t sum_from(int64_t n, int64_t sum) {
  return SIZE < n ? sum : sum_from(add(n, 1), add(sum, totient(n)));
}

int main(void) {
  echo(sum_from(1, 0));
  return 0;
}
