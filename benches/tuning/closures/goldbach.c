/* C twin of goldbach.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 3400
#endif

/* No closure here escapes, so every environment lives on the stack. */
typedef struct {
  bool (*code)(const void *env, int64_t x);
  const void *env;
} Predicate;

typedef struct {
  int64_t (*code)(const void *env, int64_t acc, int64_t x);
  const void *env;
} Step;

static bool all(int64_t from, int64_t to, Predicate holds) {
  return from >= to || (holds.code(holds.env, from) && all(add(from, 1), to, holds));
}

static int64_t fold(int64_t from, int64_t to, int64_t acc, Step step) {
  for (int64_t i = from; i < to; i++)
    acc = step.code(step.env, acc, i);
  return acc;
}

static int64_t count_one(const void *env, int64_t n, int64_t i) {
  const Predicate *holds = env;
  return holds->code(holds->env, i) ? add(n, 1) : n;
}

static int64_t count(int64_t from, int64_t to, Predicate holds) {
  return fold(from, to, 0, (Step){count_one, &holds});
}

static Vec *prime;

static bool leaves_remainder(const void *env, int64_t d) {
  return mod(*(const int64_t *)env, d) != 0;
}

static bool both_prime(const void *env, int64_t p) {
  return NTH(prime, p) && NTH(prime, sub(*(const int64_t *)env, p));
}

static int64_t ways(int64_t even) { return count(2, even, (Predicate){both_prime, &even}); }

static int64_t add_ways(const void *env, int64_t sum, int64_t half) {
  return add(sum, ways(mul(2, half)));
}

int main(void) {
  prime = vec_zeroed(mul(4, SIZE));
  for (int64_t n = 2; n < prime->len; n++)
    NTH(prime, n) = all(2, n, (Predicate){leaves_remainder, &n});
  echo(fold(2, mul(2, SIZE), 0, (Step){add_ways, NULL}));
  return 0;
}
