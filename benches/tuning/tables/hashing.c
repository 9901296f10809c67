/* C twin of hashing.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 8000000
#endif

static int64_t slot(const Vec *keys, int64_t key) {
  int64_t i = mod(mul(key, 40503), keys->len);
  while (NTH(keys, i) != 0 && NTH(keys, i) != key)
    i = mod(add(i, 1), keys->len);
  return i;
}

static void grow(Vec **keys, Vec **counts) {
  Vec *old_keys = *keys, *old_counts = *counts;
  *keys = vec_zeroed(add(mul(2, old_keys->len), 1));
  *counts = vec_zeroed((*keys)->len);
  for (int64_t i = 0; i < old_keys->len; i++) {
    if (NTH(old_keys, i) != 0) {
      int64_t place = slot(*keys, NTH(old_keys, i));
      NTH(*keys, place) = NTH(old_keys, i);
      NTH(*counts, place) = NTH(old_counts, i);
    }
  }
  free(old_keys);
  free(old_counts);
}

static int64_t count(Vec **keys, Vec **counts, int64_t *used, int64_t key) {
  if ((*keys)->len < mul(2, *used))
    grow(keys, counts);
  int64_t place = slot(*keys, key);
  if (NTH(*keys, place) == 0) {
    NTH(*keys, place) = key;
    *used = add(*used, 1);
  }
  return NTH(*counts, place) = add(NTH(*counts, place), 1);
}

int main(void) {
  Vec *keys = vec_zeroed(7), *counts = vec_zeroed(7);
  int64_t used = 0, seed = 42, sum = 0;
  for (int64_t i = 0; i < SIZE; i++) {
    seed = mod(mul(seed, 48271), 2147483647);
    int64_t key = add(mod(seed, 30000), 1);
    sum = add(sum, count(&keys, &counts, &used, mul(key, key)));
  }
  echo(used);
  echo(sum);
  return 0;
}
