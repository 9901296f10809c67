/* C twin of bellman.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 3500
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static const int64_t infinity = 1000000000000;
static Vec *dist;

static void relax(int64_t u, int64_t v, int64_t w) {
  if (NTH(dist, u) < infinity && add(NTH(dist, u), w) < NTH(dist, v))
    NTH(dist, v) = add(NTH(dist, u), w);
}

int main(void) {
  const int64_t edges = mul(5, SIZE);
  Vec *from = vec_zeroed(edges), *to = vec_zeroed(edges), *weight = vec_zeroed(edges);
  dist = vec_zeroed(SIZE);
  for (int64_t e = 0; e < edges; e++) {
    NTH(from, e) = next_random(SIZE);
    NTH(to, e) = next_random(SIZE);
    NTH(weight, e) = add(1, next_random(100));
  }
  for (int64_t v = 1; v < SIZE; v++)
    NTH(dist, v) = infinity;
  for (int64_t pass = 1; pass < SIZE; pass++)
    for (int64_t e = 0; e < edges; e++)
      relax(NTH(from, e), NTH(to, e), NTH(weight, e));
  int64_t total = 0;
  for (int64_t v = 0; v < SIZE; v++)
    total = add(total, NTH(dist, v) < infinity ? NTH(dist, v) : 0);
  echo(total);
  return 0;
}
