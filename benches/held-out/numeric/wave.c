/* C twin of wave.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 2000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Vec *random_vector(int64_t n, int64_t bound) {
  Vec *v = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(v, i) = next_random(bound);
  return v;
}

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static void advance(Vec *height, Vec *speed) {
  int64_t n = height->len;
  for (int64_t i = 1; i < sub(n, 1); i++)
    NTH(speed, i) =
        add(NTH(speed, i), quot(sub(add(NTH(height, sub(i, 1)), NTH(height, add(i, 1))), mul(2, NTH(height, i))), 8));
  for (int64_t i = 1; i < sub(n, 1); i++)
    NTH(height, i) = add(NTH(height, i), NTH(speed, i));
}

int main(void) {
  Vec *height = random_vector(SIZE, 1000000);
  Vec *speed = vec_zeroed(SIZE);
  for (int64_t step = 0; step < quot(100000000, SIZE); step++)
    advance(height, speed);
  echo(checksum(height));
  return 0;
}
