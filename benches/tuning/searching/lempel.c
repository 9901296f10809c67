/* C twin of lempel.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200000
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static const int64_t window = 512, longest = 18;

static int64_t common(Vec *text, int64_t a, int64_t b) {
  int64_t n = 0;
  while (n < longest && add(b, n) < text->len && NTH(text, add(a, n)) == NTH(text, add(b, n)))
    n++;
  return n;
}

int main(void) {
  Vec *text = vec_zeroed(SIZE);
  for (int64_t pos = 0; pos < SIZE; pos++)
    NTH(text, pos) = add(97, next_random(add(1, next_random(12))));
  int64_t tokens = 0, hash = 0, pos = 0;
  while (pos < SIZE) {
    int64_t length = 0, offset = 0;
    for (int64_t start = pos < window ? 0 : sub(pos, window); start < pos; start++) {
      int64_t n = common(text, start, pos);
      if (length < n) {
        length = n;
        offset = sub(pos, start);
      }
    }
    if (length < 3) {
      hash = mod(add(mul(hash, 257), NTH(text, pos)), 1000003);
      pos = add(pos, 1);
    } else {
      hash = mod(add(mul(hash, 257), mul(offset, length)), 1000003);
      pos = add(pos, length);
    }
    tokens = add(tokens, 1);
  }
  echo(tokens);
  echo(hash);
  return 0;
}
