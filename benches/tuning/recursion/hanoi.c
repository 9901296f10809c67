/* C twin of hanoi.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 25
#endif

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static Matrix *discs;
static Vec *heights;
static int64_t moves = 0;

static void move_disc(int64_t source, int64_t target) {
  NTH(heights, source) = sub(NTH(heights, source), 1);
  NTH(NTH(discs, target), NTH(heights, target)) = NTH(NTH(discs, source), NTH(heights, source));
  NTH(heights, target) = add(NTH(heights, target), 1);
  moves = add(moves, 1);
}

static void move_tower(int64_t height, int64_t source, int64_t target, int64_t spare) {
  if (height == 1) {
    move_disc(source, target);
  } else {
    move_tower(sub(height, 1), source, spare, target);
    move_disc(source, target);
    move_tower(sub(height, 1), spare, target, source);
  }
}

int main(void) {
  discs = matrix_zeroed(3, SIZE);
  heights = vec_zeroed(3);
  for (int64_t i = 0; i < SIZE; i++)
    NTH(NTH(discs, 0), i) = sub(SIZE, i);
  NTH(heights, 0) = SIZE;
  move_tower(SIZE, 0, 2, 1);
  echo(moves);
  echo(checksum(NTH(discs, 2)));
  return 0;
}
