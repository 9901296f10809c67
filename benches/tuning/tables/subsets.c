/* C twin of subsets.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 4000
#endif

static void add_item(Vec *old, Vec *new, int64_t weight) {
  for (int64_t sum = 0; sum < new->len; sum++)
    if (sum < weight)
      NTH(new, sum) = NTH(old, sum);
    else
      NTH(new, sum) = mod(add(NTH(old, sum), NTH(old, sub(sum, weight))), 1000003);
}

int main(void) {
  Vec *a = vec_zeroed(SIZE), *b = vec_zeroed(SIZE);
  NTH(a, 0) = 1;
  for (int64_t item = 0; item < 60000000 / SIZE; item++) {
    add_item(a, b, add(1, mod(mul(item, 37), 100)));
    add_item(b, a, add(1, mod(mul(item, 11), 50)));
  }
  echo(NTH(a, SIZE / 2));
  echo(NTH(a, SIZE - 1));
}
