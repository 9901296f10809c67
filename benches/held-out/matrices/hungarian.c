/* C twin of hungarian.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 500
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static const int64_t infinite = 1000000000000;

static Vec *filled(int64_t n, int64_t x) {
  Vec *v = vec_unset(n);
  for (int64_t i = 0; i < n; i++)
    NTH(v, i) = x;
  return v;
}

static int64_t cheapest(Matrix *cost) {
  int64_t n = cost->len;
  Vec *wage = vec_zeroed(n);
  Vec *price = vec_zeroed(n);
  /* Each new worker waits at the extra job n. */
  Vec *holder = filled(add(n, 1), -1);
  Vec *came_from = vec_zeroed(n);
  int64_t total = 0;
  for (int64_t newcomer = 0; newcomer < n; newcomer++) {
    Vec *slack = filled(n, infinite);
    Vec *seen = vec_zeroed(n);
    int64_t job = n;
    NTH(holder, n) = newcomer;
    while (NTH(holder, job) >= 0) {
      int64_t worker = NTH(holder, job);
      int64_t least = infinite;
      int64_t best = 0;
      for (int64_t j = 0; j < n; j++)
        if (!NTH(seen, j)) {
          int64_t reduced = sub(sub(NTH(NTH(cost, worker), j), NTH(wage, worker)), NTH(price, j));
          if (reduced < NTH(slack, j)) {
            NTH(slack, j) = reduced;
            NTH(came_from, j) = job;
          }
          if (NTH(slack, j) < least) {
            least = NTH(slack, j);
            best = j;
          }
        }
      NTH(wage, newcomer) = add(NTH(wage, newcomer), least);
      total = add(total, least);
      for (int64_t j = 0; j < n; j++)
        if (NTH(seen, j)) {
          int64_t other = NTH(holder, j);
          NTH(wage, other) = add(NTH(wage, other), least);
          NTH(price, j) = sub(NTH(price, j), least);
        } else {
          NTH(slack, j) = sub(NTH(slack, j), least);
        }
      NTH(seen, best) = true;
      job = best;
    }
    while (job < n) {
      NTH(holder, job) = NTH(holder, NTH(came_from, job));
      job = NTH(came_from, job);
    }
    free(slack);
    free(seen);
  }
  free(wage);
  free(price);
  free(holder);
  free(came_from);
  return total;
}

int main(void) {
  for (int64_t round = 0; round < 5; round++) {
    Matrix *cost = matrix_zeroed(SIZE, SIZE);
    for (int64_t i = 0; i < SIZE; i++) {
      Vec *row = NTH(cost, i);
      for (int64_t j = 0; j < SIZE; j++)
        NTH(row, j) = next_random(100000);
    }
    echo(cheapest(cost));
    matrix_free(cost);
  }
  return 0;
}
