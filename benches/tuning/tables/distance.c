/* C twin of distance.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 7000
#endif

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }

static Vec *word(int64_t n, int64_t seed) {
  Vec *letters = vec_unset(n);
  for (int64_t i = 0; i < n; i++) {
    seed = mod(mul(seed, 48271), 2147483647);
    NTH(letters, i) = mod(seed, 4);
  }
  return letters;
}

static int64_t distance(const Vec *a, const Vec *b) {
  Vec *above = vec_unset(add(b->len, 1)), *row = vec_unset(add(b->len, 1));
  for (int64_t j = 0; j < above->len; j++)
    NTH(above, j) = j;
  for (int64_t i = 0; i < a->len; i++) {
    NTH(row, 0) = i + 1;
    for (int64_t j = 0; j < b->len; j++) {
      int64_t replace = add(NTH(above, j), NTH(a, i) == NTH(b, j) ? 0 : 1);
      int64_t skip = add(min(NTH(above, j + 1), NTH(row, j)), 1);
      NTH(row, j + 1) = min(replace, skip);
    }
    Vec *done = row;
    row = above;
    above = done;
  }
  return NTH(above, b->len);
}

int main(void) {
  echo(distance(word(SIZE, 1), word(add(SIZE, 100), 2)));
  return 0;
}
