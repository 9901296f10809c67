/* C twin of distinct.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 2000
#endif

static bool contains(Vec *list, int64_t count, int64_t key) {
  bool found = false;
  for (int64_t i = 0; !found && i < count; i++)
    if (NTH(list, i) == key)
      found = true;
  return found;
}

int main(void) {
  Vec *seen = vec_zeroed(SIZE);
  int64_t count = 0;
  int64_t seed = 42;
  for (int64_t draws = 0; draws < quot(600000000, add(SIZE, 100)); draws++) {
    seed = mod(mul(seed, 48271), 2147483647);
    int64_t key = mod(seed, SIZE);
    if (!contains(seen, count, key)) {
      NTH(seen, count) = key;
      count = add(count, 1);
    }
  }
  echo(count);
  echo(NTH(seen, quot(count, 2)));
  return 0;
}
