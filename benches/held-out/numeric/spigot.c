/* C twin of spigot.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 11000
#endif

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

/* Cell i counts units of 1/i!, and all are multiplied by ten. */
static int64_t next_digit(Vec *remainders) {
  int64_t carry = 0;
  for (int64_t i = sub(remainders->len, 1); i > 1; i--) {
    int64_t value = add(mul(NTH(remainders, i), 10), carry);
    NTH(remainders, i) = mod(value, i);
    carry = quot(value, i);
  }
  return carry;
}

int main(void) {
  Vec *remainders = vec_zeroed(quot(SIZE, 2));
  Vec *digits = vec_zeroed(SIZE);
  for (int64_t i = 0; i < remainders->len; i++)
    NTH(remainders, i) = 1;
  for (int64_t i = 0; i < SIZE; i++)
    NTH(digits, i) = next_digit(remainders);
  echo(checksum(digits));
  return 0;
}
