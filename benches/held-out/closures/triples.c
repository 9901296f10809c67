/* C twin of triples.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 800
#endif

/* No closure here escapes, so every environment lives on the stack. */
typedef struct {
  int64_t (*code)(const void *env, int64_t x);
  const void *env;
} Term;

static int64_t sum_over(int64_t from, int64_t to, Term term) {
  int64_t sum = 0;
  for (int64_t i = from; i < to; i++)
    sum = add(sum, term.code(term.env, i));
  return sum;
}

static int64_t square(int64_t x) { return mul(x, x); }

static int64_t perimeter(int64_t a, int64_t b, int64_t c) {
  return add(square(a), square(b)) == square(c) ? add(a, add(b, c)) : 0;
}

static int64_t for_a(const void *env, int64_t a) {
  const int64_t *sides = env;
  return perimeter(a, sides[0], sides[1]);
}

static int64_t for_b(const void *env, int64_t b) {
  const int64_t sides[] = {b, *(const int64_t *)env};
  return sum_over(1, b, (Term){for_a, sides});
}

static int64_t for_c(const void *env, int64_t c) { return sum_over(1, c, (Term){for_b, &c}); }

int main(void) {
  echo(sum_over(1, SIZE, (Term){for_c, NULL}));
  return 0;
}
