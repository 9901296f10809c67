/* C twin of digits.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600000
#endif

static int64_t reversed(int64_t number, int64_t base) {
  int64_t result = 0;
  for (int64_t rest = number; rest > 0; rest = quot(rest, base))
    result = add(mul(result, base), mod(rest, base));
  return result;
}

int main(void) {
  int64_t count = 0;
  for (int64_t base = 2; base < 17; base++)
    for (int64_t n = 1; n < SIZE; n++)
      if (reversed(n, base) == n)
        count = add(count, 1);
  echo(count);
  return 0;
}
