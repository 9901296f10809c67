/* C twin of haar.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 32768
#endif

static int64_t seed = 412;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t absolute(int64_t n) { return n < 0 ? sub(0, n) : n; }

static void copy(Vec *from, Vec *to, int64_t count) {
  for (int64_t i = 0; i < count; i++)
    NTH(to, i) = NTH(from, i);
}

static void forward(Vec *v, Vec *scratch) {
  for (int64_t half = quot(v->len, 2); 0 < half; half = quot(half, 2)) {
    for (int64_t i = 0; i < half; i++) {
      int64_t even = NTH(v, mul(2, i));
      int64_t detail = sub(NTH(v, add(mul(2, i), 1)), even);
      NTH(scratch, i) = add(even, quot(detail, 2));
      NTH(scratch, add(half, i)) = detail;
    }
    copy(scratch, v, mul(2, half));
  }
}

static void backward(Vec *v, Vec *scratch) {
  for (int64_t half = 1; half < v->len; half = mul(half, 2)) {
    for (int64_t i = 0; i < half; i++) {
      int64_t detail = NTH(v, add(half, i));
      int64_t even = sub(NTH(v, i), quot(detail, 2));
      NTH(scratch, mul(2, i)) = even;
      NTH(scratch, add(mul(2, i), 1)) = add(even, detail);
    }
    copy(scratch, v, mul(2, half));
  }
}

int main(void) {
  Vec *signal = vec_zeroed(SIZE);
  Vec *work = vec_zeroed(SIZE);
  Vec *scratch = vec_zeroed(SIZE);
  for (int64_t i = 1; i < SIZE; i++)
    NTH(signal, i) = add(NTH(signal, sub(i, 1)), sub(next_random(1001), 500));
  int64_t error = 0;
  for (int64_t threshold = 0; threshold < 600; threshold++) {
    copy(signal, work, SIZE);
    forward(work, scratch);
    for (int64_t i = 1; i < SIZE; i++)
      NTH(work, i) = absolute(NTH(work, i)) < threshold ? 0 : NTH(work, i);
    backward(work, scratch);
    for (int64_t i = 0; i < SIZE; i++)
      error = add(error, absolute(sub(NTH(work, i), NTH(signal, i))));
  }
  echo(error);
  return 0;
}
