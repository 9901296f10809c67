/* C twin of colouring.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 150
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { VERTICES = 20 };

static Matrix *random_graph(int64_t n, int64_t percent) {
  Matrix *edge = matrix_zeroed(n, n);
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < i; j++) {
      bool joined = next_random(100) < percent;
      NTH(NTH(edge, i), j) = joined;
      NTH(NTH(edge, j), i) = joined;
    }
  return edge;
}

static Vec *colour;
static int64_t tried = 0;

static bool allowed(Matrix *edge, int64_t vertex, int64_t c) {
  for (int64_t other = 0; other < vertex; other++)
    if (NTH(NTH(edge, vertex), other) && NTH(colour, other) == c)
      return false;
  return true;
}

/* A vertex takes one of the colours used so far, or the first new one. */
static bool paint(Matrix *edge, int64_t vertex, int64_t used, int64_t limit) {
  if (vertex == edge->len)
    return true;
  int64_t choices = used < limit ? add(used, 1) : limit;
  for (int64_t c = 0; c < choices; c++)
    if (allowed(edge, vertex, c)) {
      NTH(colour, vertex) = c;
      tried = add(tried, 1);
      if (paint(edge, add(vertex, 1), c == used ? add(used, 1) : used, limit))
        return true;
    }
  return false;
}

int main(void) {
  colour = vec_zeroed(VERTICES);
  int64_t total = 0;
  for (int64_t round = 0; round < SIZE; round++) {
    Matrix *edge = random_graph(VERTICES, 45);
    int64_t limit = 1;
    while (!paint(edge, 0, 0, limit))
      limit = add(limit, 1);
    total = add(total, limit);
    matrix_free(edge);
  }
  echo(total);
  echo(tried);
  return 0;
}
