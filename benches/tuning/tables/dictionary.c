/* C twin of dictionary.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 50000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Vec *keys;
static Vec *left;
static Vec *right;
static int64_t nodes = 0;

/* Node 0 is the empty tree. Returns the root. */
static int64_t insert(int64_t node, int64_t key) {
  if (node == 0) {
    nodes = add(nodes, 1);
    NTH(keys, nodes) = key;
    return nodes;
  }
  if (key < NTH(keys, node)) {
    NTH(left, node) = insert(NTH(left, node), key);
  } else {
    NTH(right, node) = insert(NTH(right, node), key);
  }
  return node;
}

static bool contains(int64_t root, int64_t key) {
  int64_t node = root;
  while (node != 0 && NTH(keys, node) != key) {
    if (key < NTH(keys, node)) {
      node = NTH(left, node);
    } else {
      node = NTH(right, node);
    }
  }
  return node != 0;
}

int main(void) {
  keys = vec_zeroed(add(SIZE, 1));
  left = vec_zeroed(add(SIZE, 1));
  right = vec_zeroed(add(SIZE, 1));
  int64_t root = 0;
  for (int64_t i = 0; i < SIZE; i++)
    root = insert(root, next_random(mul(4, SIZE)));
  int64_t found = 0;
  for (int64_t i = 0; i < 800000; i++) {
    if (contains(root, next_random(mul(4, SIZE))))
      found = add(found, 1);
  }
  echo(found);
  return 0;
}
