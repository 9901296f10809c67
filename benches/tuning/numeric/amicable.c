/* C twin of amicable.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 120000
#endif

static int64_t divisor_sum(int64_t n) {
  int64_t sum = 1, d = 2;
  for (; mul(d, d) < n; d++)
    if (mod(n, d) == 0)
      sum = add(sum, add(d, quot(n, d)));
  return mul(d, d) == n ? add(sum, d) : sum;
}

static int64_t search(int64_t a, int64_t total) {
  if (a >= SIZE)
    return total;
  int64_t b = divisor_sum(a);
  return search(add(a, 1), a < b && divisor_sum(b) == a ? add(total, add(a, b)) : total);
}

int main(void) {
  echo(search(2, 0));
  return 0;
}
