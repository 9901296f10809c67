/* C twin of shellsort.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200000
#endif

static int64_t seed = 992;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static void sort(Vec *v, bool (*before)(int64_t, int64_t)) {
  int64_t gap = 1;
  while (gap < quot(v->len, 3))
    gap = add(mul(gap, 3), 1);
  while (0 < gap) {
    for (int64_t i = gap; i < v->len; i++) {
      int64_t item = NTH(v, i);
      int64_t j = i;
      while (j >= gap && before(item, NTH(v, sub(j, gap)))) {
        NTH(v, j) = NTH(v, sub(j, gap));
        j = sub(j, gap);
      }
      NTH(v, j) = item;
    }
    gap = quot(gap, 3);
  }
}

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 17), NTH(v, i)), 999983);
  return sum;
}

static bool ascending(int64_t a, int64_t b) { return a < b; }
static bool by_last_digits(int64_t a, int64_t b) { return mod(a, 1000) < mod(b, 1000); }
static bool descending(int64_t a, int64_t b) { return b < a; }

int main(void) {
  Vec *data = vec_zeroed(SIZE);
  for (int64_t i = 0; i < SIZE; i++)
    NTH(data, i) = next_random(1000000);
  sort(data, ascending);
  echo(checksum(data));
  sort(data, by_last_digits);
  echo(checksum(data));
  sort(data, descending);
  echo(checksum(data));
  return 0;
}
