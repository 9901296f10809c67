/* C twin of buckets.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 50000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { LIMIT = 1000000 };

/* Puts x among the first `used` cells of the bucket. */
static void insert(Vec *bucket, int64_t used, int64_t x) {
  int64_t j = used;
  for (; j > 0 && x < NTH(bucket, sub(j, 1)); j--)
    NTH(bucket, j) = NTH(bucket, sub(j, 1));
  NTH(bucket, j) = x;
}

/* Frees v. */
static Vec *doubled(Vec *v) {
  Vec *larger = vec_zeroed(mul(2, v->len));
  for (int64_t i = 0; i < v->len; i++)
    NTH(larger, i) = NTH(v, i);
  free(v);
  return larger;
}

static void sort(Vec *v) {
  int64_t count = add(quot(v->len, 8), 1);
  Matrix *buckets = matrix_zeroed(count, 8);
  Vec *used = vec_zeroed(count);
  for (int64_t i = 0; i < v->len; i++) {
    int64_t b = quot(mul(NTH(v, i), count), LIMIT);
    if (NTH(used, b) == NTH(buckets, b)->len)
      NTH(buckets, b) = doubled(NTH(buckets, b));
    insert(NTH(buckets, b), NTH(used, b), NTH(v, i));
    NTH(used, b) = add(NTH(used, b), 1);
  }
  int64_t out = 0;
  for (int64_t i = 0; i < count; i++)
    for (int64_t j = 0; j < NTH(used, i); j++) {
      NTH(v, out) = NTH(NTH(buckets, i), j);
      out = add(out, 1);
    }
  matrix_free(buckets);
  free(used);
}

int main(void) {
  Vec *v = vec_zeroed(SIZE);
  int64_t hash = 0;
  int64_t medians = 0;
  for (int64_t round = 0; round < quot(2400000, SIZE); round++) {
    for (int64_t i = 0; i < SIZE; i++)
      NTH(v, i) = next_random(LIMIT);
    sort(v);
    for (int64_t i = 0; i < SIZE; i++)
      hash = mod(add(mul(hash, 31), NTH(v, i)), 1000000007);
    medians = add(medians, NTH(v, quot(SIZE, 2)));
  }
  echo(hash);
  echo(medians);
  return 0;
}
