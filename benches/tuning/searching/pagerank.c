/* C twin of pagerank.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 20000
#endif

enum { ONE = 1000000 };

static int64_t seed = 841;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static Vec *random_links(int64_t pages) {
  Vec *targets = vec_zeroed(add(1, next_random(15)));
  for (int64_t k = 0; k < targets->len; k++)
    NTH(targets, k) = next_random(add(1, next_random(pages)));
  return targets;
}

static Vec *step(Matrix *links, Vec *rank) {
  Vec *next = vec_zeroed(rank->len);
  for (int64_t page = 0; page < links->len; page++) {
    Vec *targets = NTH(links, page);
    int64_t share = quot(NTH(rank, page), targets->len);
    for (int64_t k = 0; k < targets->len; k++) {
      int64_t to = NTH(targets, k);
      NTH(next, to) = add(NTH(next, to), share);
    }
  }
  for (int64_t page = 0; page < next->len; page++)
    NTH(next, page) = quot(add(mul(15, ONE), mul(85, NTH(next, page))), 100);
  return next;
}

int main(void) {
  Matrix *links = allocated(malloc(sizeof(Matrix) + SIZE * sizeof(Vec *)));
  links->len = SIZE;
  Vec *rank = vec_zeroed(SIZE);
  for (int64_t i = 0; i < SIZE; i++) {
    NTH(links, i) = random_links(SIZE);
    NTH(rank, i) = ONE;
  }
  for (int64_t i = 0; i < 200; i++) {
    Vec *next = step(links, rank);
    free(rank);
    rank = next;
  }
  int64_t hash = 0;
  for (int64_t i = 0; i < SIZE; i++)
    hash = mod(add(mul(hash, 131), NTH(rank, i)), 1000000007);
  echo(hash);
  return 0;
}
