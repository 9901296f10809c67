/* C twin of horspool.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { LETTERS = 20 };

static Vec *slice(Vec *v, int64_t from, int64_t n) {
  Vec *part = vec_unset(n);
  for (int64_t i = 0; i < n; i++)
    NTH(part, i) = NTH(v, add(from, i));
  return part;
}

static Vec *shift_table(Vec *pattern) {
  Vec *shift = vec_unset(LETTERS);
  int64_t last = sub(pattern->len, 1);
  for (int64_t i = 0; i < LETTERS; i++)
    NTH(shift, i) = pattern->len;
  for (int64_t i = 0; i < last; i++)
    NTH(shift, NTH(pattern, i)) = sub(last, i);
  return shift;
}

/* The first place at or after `from` where the pattern stands, or -1. */
static int64_t find(Vec *text, Vec *pattern, Vec *shift, int64_t from) {
  int64_t last = sub(pattern->len, 1);
  int64_t at = from;
  while (add(at, last) < text->len) {
    int64_t j = last;
    while (j >= 0 && NTH(text, add(at, j)) == NTH(pattern, j))
      j--;
    if (j < 0)
      return at;
    at = add(at, NTH(shift, NTH(text, add(at, last))));
  }
  return -1;
}

int main(void) {
  Vec *text = vec_unset(SIZE);
  for (int64_t i = 0; i < SIZE; i++)
    NTH(text, i) = next_random(LETTERS);

  int64_t found = 0;
  int64_t places = 0;
  for (int64_t i = 0; i < 400; i++) {
    int64_t length = add(3, next_random(14));
    Vec *pattern = slice(text, next_random(sub(SIZE, length)), length);
    Vec *shift = shift_table(pattern);
    int64_t at = find(text, pattern, shift, 0);
    while (at >= 0) {
      found = add(found, 1);
      places = add(places, at);
      at = find(text, pattern, shift, add(at, 1));
    }
    free(pattern);
    free(shift);
  }
  echo(found);
  echo(places);
  return 0;
}
