/* C twin of sobel.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 100
#endif

static int64_t seed = 2024;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static const int64_t width = 400, height = 300;

static int64_t absolute(int64_t n) { return n < 0 ? sub(0, n) : n; }
static int64_t pixel(Vec *image, int64_t x, int64_t y) { return NTH(image, add(mul(y, width), x)); }
static int64_t weigh(int64_t a, int64_t b, int64_t c) { return add(a, add(mul(2, b), c)); }

static Vec *edges(Vec *image) {
  Vec *result = vec_zeroed(image->len);
  for (int64_t y = 1; y < sub(height, 1); y++) {
    for (int64_t x = 1; x < sub(width, 1); x++) {
      int64_t west = sub(x, 1), east = add(x, 1), north = sub(y, 1), south = add(y, 1);
      int64_t gx =
          sub(weigh(pixel(image, east, north), pixel(image, east, y), pixel(image, east, south)),
              weigh(pixel(image, west, north), pixel(image, west, y), pixel(image, west, south)));
      int64_t gy =
          sub(weigh(pixel(image, west, south), pixel(image, x, south), pixel(image, east, south)),
              weigh(pixel(image, west, north), pixel(image, x, north), pixel(image, east, north)));
      int64_t strength = quot(add(absolute(gx), absolute(gy)), 3);
      NTH(result, add(mul(y, width), x)) = strength < 255 ? strength : 255;
    }
  }
  return result;
}

int main(void) {
  Vec *image = vec_zeroed(mul(width, height));
  for (int64_t i = 0; i < image->len; i++)
    NTH(image, i) = next_random(256);
  for (int64_t i = 0; i < SIZE; i++) {
    Vec *next = edges(image);
    free(image);
    image = next;
  }
  int64_t sum = 0;
  for (int64_t i = 0; i < image->len; i++)
    sum = add(sum, NTH(image, i));
  echo(sum);
  return 0;
}
