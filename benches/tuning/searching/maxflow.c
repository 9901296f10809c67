/* C twin of maxflow.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 350
#endif

static int64_t seed = 766;

static int64_t next_random(int64_t bound) {
  seed = mod(add(mul(seed, 1103515245), 12345), 2147483648);
  return mod(quot(seed, 256), bound);
}

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }

static bool find_path(Matrix *room, int64_t source, int64_t sink, Vec *parent) {
  int64_t n = room->len;
  Vec *queue = vec_zeroed(n);
  for (int64_t v = 0; v < n; v++)
    NTH(parent, v) = -1;
  NTH(parent, source) = source;
  NTH(queue, 0) = source;
  int64_t head = 0;
  int64_t tail = 1;
  while (head < tail) {
    int64_t u = NTH(queue, head);
    head = add(head, 1);
    for (int64_t v = 0; v < n; v++)
      if (NTH(parent, v) < 0 && 0 < NTH(NTH(room, u), v)) {
        NTH(parent, v) = u;
        if (v == sink) {
          free(queue);
          return true;
        }
        NTH(queue, tail) = v;
        tail = add(tail, 1);
      }
  }
  free(queue);
  return false;
}

static int64_t max_flow(Matrix *room, int64_t source, int64_t sink) {
  Vec *parent = vec_zeroed(room->len);
  int64_t flow = 0;
  while (find_path(room, source, sink, parent)) {
    int64_t amount = 1000000;
    for (int64_t v = sink; v != source; v = NTH(parent, v))
      amount = min(amount, NTH(NTH(room, NTH(parent, v)), v));
    int64_t v = sink;
    while (v != source) {
      int64_t u = NTH(parent, v);
      NTH(NTH(room, u), v) = sub(NTH(NTH(room, u), v), amount);
      NTH(NTH(room, v), u) = add(NTH(NTH(room, v), u), amount);
      v = u;
    }
    flow = add(flow, amount);
  }
  free(parent);
  return flow;
}

int main(void) {
  int64_t total = 0;
  for (int64_t round = 0; round < 10; round++) {
    Matrix *room = matrix_zeroed(SIZE, SIZE);
    for (int64_t i = 0; i < SIZE; i++)
      for (int64_t j = 0; j < SIZE; j++)
        NTH(NTH(room, i), j) = next_random(4) == 0 ? next_random(100) : 0;
    total = add(total, max_flow(room, 0, sub(SIZE, 1)));
    matrix_free(room);
  }
  echo(total);
  return 0;
}
