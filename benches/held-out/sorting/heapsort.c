/* C twin of heapsort.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 100000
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

static void swap(Vec *v, int64_t i, int64_t j) {
  int64_t saved = NTH(v, i);
  NTH(v, i) = NTH(v, j);
  NTH(v, j) = saved;
}

static void sift_down(Vec *v, int64_t start, int64_t end) {
  int64_t root = start;
  bool done = false;
  while (!done && add(mul(2, root), 1) < end) {
    int64_t child = add(mul(2, root), 1);
    if (add(child, 1) < end && NTH(v, child) < NTH(v, add(child, 1)))
      child = add(child, 1);
    if (NTH(v, root) < NTH(v, child)) {
      swap(v, root, child);
      root = child;
    } else {
      done = true;
    }
  }
}

static void sort(Vec *v) {
  for (int64_t start = quot(v->len, 2); start > -1; start--)
    sift_down(v, start, v->len);
  for (int64_t end = sub(v->len, 1); end > 0; end--) {
    swap(v, 0, end);
    sift_down(v, 0, end);
  }
}

int main(void) {
  int64_t result = 0;
  for (int64_t run = 0; run < quot(1500000, SIZE); run++) {
    Vec *v = random_vector(SIZE, 1000000000);
    sort(v);
    result = add(result, checksum(v));
    free(v);
  }
  echo(result);
  return 0;
}
