/* C twin of justify.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 100000
#endif

static int64_t seed = 782;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static Vec *text, *page;

static void put(int64_t *used, int64_t c) {
  NTH(page, *used) = c;
  *used = add(*used, 1);
}

static int64_t line_end(int64_t start, int64_t width) {
  int64_t end = add(start, width);
  if (end >= SIZE)
    return SIZE;
  while (NTH(text, end) != ' ')
    end = sub(end, 1);
  return end;
}

static void put_line(int64_t *used, int64_t start, int64_t end, int64_t width) {
  int64_t gaps = 0;
  int64_t spare = sub(width, sub(end, start));
  for (int64_t k = start; k < end; k++)
    if (NTH(text, k) == ' ')
      gaps = add(gaps, 1);
  for (int64_t k = start; k < end; k++) {
    put(used, NTH(text, k));
    if (NTH(text, k) == ' ') {
      int64_t extra = quot(spare, gaps);
      for (int64_t n = 0; n < extra; n++)
        put(used, ' ');
      spare = sub(spare, extra);
      gaps = sub(gaps, 1);
    }
  }
  put(used, '\n');
}

int main(void) {
  /* Words of one to nine letters, with one space between them. */
  text = vec_zeroed(SIZE);
  int64_t left = 4;
  for (int64_t i = 0; i < SIZE; i++)
    if (left == 0) {
      NTH(text, i) = ' ';
      left = add(1, next_random(9));
    } else {
      NTH(text, i) = add('a', next_random(26));
      left = sub(left, 1);
    }

  page = vec_zeroed(mul(3, SIZE));
  int64_t sum = 0;
  for (int64_t width = 25; width < 145; width++) {
    int64_t used = 0;
    int64_t start = 0;
    while (start < SIZE) {
      int64_t end = line_end(start, width);
      put_line(&used, start, end, width);
      start = add(end, 1);
    }
    for (int64_t i = 0; i < used; i++)
      sum = add(sum, mul(i, NTH(page, i)));
    sum = mod(sum, 1000000007);
  }
  echo(sum);
  return 0;
}
