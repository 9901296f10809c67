/* C twin of permute.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 10
#endif

static void swap(Vec *v, int64_t i, int64_t j) {
  int64_t saved = NTH(v, i);
  NTH(v, i) = NTH(v, j);
  NTH(v, j) = saved;
}

static bool moves_all(Vec *v) {
  for (int64_t i = 0; i < v->len; i++) {
    if (NTH(v, i) == i)
      return false;
  }
  return true;
}

static int64_t derangements(Vec *v, int64_t first) {
  int64_t count = 0;
  if (first == sub(v->len, 1))
    return moves_all(v) ? 1 : 0;
  for (int64_t i = first; i < v->len; i++) {
    swap(v, first, i);
    count = add(count, derangements(v, add(first, 1)));
    swap(v, first, i);
  }
  return count;
}

int main(void) {
  Vec *v = vec_zeroed(SIZE);
  for (int64_t i = 0; i < SIZE; i++)
    NTH(v, i) = i;
  for (int64_t run = 0; run < 4; run++) {
    echo(derangements(v, 0));
    swap(v, 0, add(run, 1));
  }
  return 0;
}
