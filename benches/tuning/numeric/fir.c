/* C twin of fir.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 64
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

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static void filter(Vec *signal, Vec *weights, Vec *output) {
  for (int64_t i = 0; i < output->len; i++) {
    int64_t sum = 0;
    for (int64_t k = 0; k < weights->len; k++)
      sum = add(sum, mul(NTH(signal, add(i, k)), NTH(weights, k)));
    NTH(output, i) = quot(sum, 1024);
  }
}

int main(void) {
  Vec *signal = random_vector(add(10000, SIZE), 65536);
  Vec *weights = random_vector(SIZE, 256);
  Vec *output = vec_zeroed(10000);
  int64_t result = 0;
  for (int64_t run = 0; run < quot(25000, SIZE); run++) {
    NTH(signal, run) = next_random(65536);
    filter(signal, weights, output);
    result = add(result, NTH(output, run));
  }
  echo(result);
  echo(checksum(output));
  return 0;
}
