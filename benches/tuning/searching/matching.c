/* C twin of matching.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200000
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

static Vec *borders(Vec *word) {
  Vec *border = vec_zeroed(word->len);
  int64_t k = 0;
  for (int64_t i = 1; i < word->len; i++) {
    while (k > 0 && NTH(word, i) != NTH(word, k))
      k = NTH(border, sub(k, 1));
    if (NTH(word, i) == NTH(word, k))
      k = add(k, 1);
    NTH(border, i) = k;
  }
  return border;
}

static int64_t occurrences(Vec *word, Vec *text) {
  Vec *border = borders(word);
  int64_t count = 0;
  int64_t k = 0;
  for (int64_t i = 0; i < text->len; i++) {
    while (k > 0 && NTH(text, i) != NTH(word, k))
      k = NTH(border, sub(k, 1));
    if (NTH(text, i) == NTH(word, k))
      k = add(k, 1);
    if (k == word->len) {
      count = add(count, 1);
      k = NTH(border, sub(k, 1));
    }
  }
  free(border);
  return count;
}

int main(void) {
  Vec *text = random_vector(SIZE, 12);
  int64_t found = 0;
  for (int64_t run = 0; run < quot(80000000, SIZE); run++) {
    Vec *word = random_vector(add(3, mod(run, 4)), 12);
    found = add(found, occurrences(word, text));
    free(word);
  }
  echo(found);
  return 0;
}
