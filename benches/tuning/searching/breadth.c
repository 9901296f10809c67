/* C twin of breadth.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 20000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Matrix *random_matrix(int64_t rows, int64_t columns, int64_t bound) {
  Matrix *m = matrix_zeroed(rows, columns);
  for (int64_t i = 0; i < rows; i++)
    for (int64_t j = 0; j < columns; j++)
      NTH(NTH(m, i), j) = next_random(bound);
  return m;
}

/* The sum of the distances from the start to all that it reaches. */
static int64_t distances(Matrix *neighbours, int64_t start) {
  int64_t n = neighbours->len;
  Vec *distance = vec_zeroed(n);
  Vec *queue = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(distance, i) = -1;
  NTH(distance, start) = 0;
  NTH(queue, 0) = start;
  int64_t head = 0;
  int64_t tail = 1;
  int64_t sum = 0;
  while (head < tail) {
    int64_t node = NTH(queue, head);
    head = add(head, 1);
    sum = add(sum, NTH(distance, node));
    for (int64_t i = 0; i < NTH(neighbours, node)->len; i++) {
      int64_t next = NTH(NTH(neighbours, node), i);
      if (NTH(distance, next) < 0) {
        NTH(distance, next) = add(NTH(distance, node), 1);
        NTH(queue, tail) = next;
        tail = add(tail, 1);
      }
    }
  }
  free(distance);
  free(queue);
  return sum;
}

int main(void) {
  Matrix *graph = random_matrix(SIZE, 6, SIZE);
  int64_t result = 0;
  for (int64_t start = 0; start < quot(6000000, SIZE); start++)
    result = add(result, distances(graph, mod(start, SIZE)));
  echo(result);
  return 0;
}
