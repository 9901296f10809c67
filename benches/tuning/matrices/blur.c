/* C twin of blur.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 200
#endif

static Matrix *mask;

static void blur(Matrix *from, Matrix *to) {
  for (int64_t y = 0; y < SIZE - 2; y++)
    for (int64_t x = 0; x < SIZE - 2; x++) {
      int64_t sum = 0;
      for (int64_t i = 0; i < 3; i++)
        for (int64_t j = 0; j < 3; j++) {
          Vec *row = NTH(from, y + i), *weights = NTH(mask, i);
          sum = add(sum, mul(NTH(weights, j), NTH(row, x + j)));
        }
      Vec *row = NTH(to, y + 1);
      NTH(row, x + 1) = quot(sum, 16);
    }
}

int main(void) {
  mask = matrix_zeroed(3, 3);
  Matrix *a = matrix_zeroed(SIZE, SIZE), *b = matrix_zeroed(SIZE, SIZE);
  for (int64_t k = 0; k < 9; k++) {
    Vec *weights = NTH(mask, k / 3);
    NTH(weights, k % 3) = (1 + k / 3 % 2) * (1 + k % 3 % 2);
  }
  int64_t total = 0;
  for (int64_t k = 0; k < 15000000 / (SIZE * SIZE); k++) {
    Vec *row = NTH(a, mod(mul(k, 7), SIZE));
    NTH(row, mod(mul(k, 13), SIZE)) = 1000000;
    blur(a, b);
    blur(b, a);
    row = NTH(a, SIZE / 2);
    total = add(total, NTH(row, mod(k, SIZE)));
  }
  echo(total);
}
