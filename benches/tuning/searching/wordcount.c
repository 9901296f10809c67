/* C twin of wordcount.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 3000
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static bool between(int64_t c, int64_t first, int64_t last) { return !(c < first || last < c); }
static bool is_digit(int64_t c) { return between(c, 48, 57); }
static bool is_letter(int64_t c) { return between(c, 97, 122) || between(c, 65, 90); }

static void scan(Vec *text, int64_t *lines, int64_t *words, int64_t *sum) {
  int64_t i = 0;
  while (i < text->len) {
    int64_t c = NTH(text, i);
    if (is_letter(c)) {
      while (i < text->len && is_letter(NTH(text, i)))
        i++;
      *words = add(*words, 1);
    } else if (is_digit(c)) {
      int64_t number = 0;
      for (; i < text->len && is_digit(NTH(text, i)); i++)
        number = add(mul(number, 10), sub(NTH(text, i), 48));
      *sum = add(*sum, number);
    } else {
      if (c == 10)
        *lines = add(*lines, 1);
      i++;
    }
  }
}

static int64_t character(int64_t dice) {
  if (dice < 70)
    return add(97, next_random(26));
  if (dice < 74)
    return add(65, next_random(26));
  if (dice < 82)
    return add(48, next_random(10));
  return dice < 98 ? 32 : 10;
}

int main(void) {
  Vec *text = vec_zeroed(20000);
  for (int64_t i = 0; i < text->len; i++)
    NTH(text, i) = character(next_random(100));
  int64_t lines = 0, words = 0, sum = 0;
  for (int64_t i = 0; i < SIZE; i++) {
    int64_t place = next_random(text->len);
    NTH(text, place) = character(next_random(100));
    scan(text, &lines, &words, &sum);
  }
  echo(lines);
  echo(words);
  echo(sum);
  return 0;
}
