/* C twin of components.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t find(Vec *parent, int64_t start) {
  int64_t node = start;
  while (NTH(parent, node) != node) {
    NTH(parent, node) = NTH(parent, NTH(parent, node));
    node = NTH(parent, node);
  }
  return node;
}

static int64_t components(int64_t n, int64_t edges) {
  Vec *parent = vec_zeroed(n);
  Vec *weight = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++) {
    NTH(parent, i) = i;
    NTH(weight, i) = 1;
  }
  int64_t count = n;
  for (int64_t i = 0; i < edges; i++) {
    int64_t a = find(parent, next_random(n));
    int64_t b = find(parent, next_random(n));
    if (a != b) {
      int64_t light = NTH(weight, a) < NTH(weight, b) ? a : b;
      int64_t heavy = sub(add(a, b), light);
      NTH(parent, light) = heavy;
      NTH(weight, heavy) = add(NTH(weight, heavy), NTH(weight, light));
      count = sub(count, 1);
    }
  }
  free(parent);
  free(weight);
  return count;
}

int main(void) {
  int64_t result = 0;
  for (int64_t run = 0; run < quot(4000000, SIZE); run++)
    result = add(result, components(SIZE, mul(2, SIZE)));
  echo(result);
  return 0;
}
