/* C twin of dijkstra.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 500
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

static int64_t checksum(Vec *v) {
  int64_t sum = 0;
  for (int64_t i = 0; i < v->len; i++)
    sum = mod(add(mul(sum, 31), NTH(v, i)), 1000000007);
  return sum;
}

static const int64_t infinity = 1000000000;

static int64_t nearest(Vec *distance, Vec *visited) {
  int64_t best = -1;
  int64_t least = add(infinity, 1);
  for (int64_t i = 0; i < distance->len; i++) {
    if (!NTH(visited, i) && NTH(distance, i) < least) {
      best = i;
      least = NTH(distance, i);
    }
  }
  return best;
}

static Vec *shortest_paths(Matrix *weight, int64_t start) {
  int64_t n = weight->len;
  Vec *distance = vec_zeroed(n);
  Vec *visited = vec_zeroed(n);
  for (int64_t i = 0; i < n; i++)
    NTH(distance, i) = infinity;
  NTH(distance, start) = 0;
  for (int64_t step = 0; step < n; step++) {
    int64_t node = nearest(distance, visited);
    NTH(visited, node) = true;
    for (int64_t i = 0; i < n; i++) {
      int64_t through = add(NTH(distance, node), NTH(NTH(weight, node), i));
      if (through < NTH(distance, i))
        NTH(distance, i) = through;
    }
  }
  free(visited);
  return distance;
}

int main(void) {
  Matrix *graph = random_matrix(SIZE, SIZE, 10000);
  int64_t result = 0;
  for (int64_t start = 0; start < quot(80000000, mul(SIZE, SIZE)); start++) {
    Vec *distance = shortest_paths(graph, mod(start, SIZE));
    result = add(result, checksum(distance));
    free(distance);
  }
  echo(result);
  return 0;
}
