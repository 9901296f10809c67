/* C twin of atax.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 600
#endif

enum { COLUMNS = 400 };

static int64_t seed = 430;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

/* The matrix is stored row after row in one vector. */
static void atax(Vec *a, Vec *x, Vec *y) {
  for (int64_t j = 0; j < COLUMNS; j++)
    NTH(y, j) = 0;
  for (int64_t i = 0; i < SIZE; i++) {
    int64_t dot = 0;
    for (int64_t j = 0; j < COLUMNS; j++)
      dot = add(dot, mul(NTH(a, add(mul(i, COLUMNS), j)), NTH(x, j)));
    for (int64_t j = 0; j < COLUMNS; j++)
      NTH(y, j) = add(NTH(y, j), mul(NTH(a, add(mul(i, COLUMNS), j)), dot));
  }
}

int main(void) {
  Vec *a = vec_zeroed(mul(SIZE, COLUMNS));
  Vec *x = vec_zeroed(COLUMNS);
  Vec *y = vec_zeroed(COLUMNS);
  for (int64_t i = 0; i < a->len; i++)
    NTH(a, i) = next_random(100);
  for (int64_t i = 0; i < COLUMNS; i++)
    NTH(x, i) = next_random(1000);
  for (int64_t round = 0; round < 300; round++) {
    atax(a, x, y);
    for (int64_t i = 0; i < COLUMNS; i++)
      NTH(x, i) = mod(NTH(y, i), 10007);
  }
  int64_t sum = 0;
  for (int64_t i = 0; i < COLUMNS; i++)
    sum = add(sum, NTH(x, i));
  echo(sum);
  return 0;
}
