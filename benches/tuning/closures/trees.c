/* C twin of trees.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 18
#endif

/* A node owns its two subtrees. */
typedef struct Tree Tree;
struct Tree {
  int64_t (*code)(const Tree *self, int64_t weight);
  union {
    int64_t value;
    struct {
      Tree *left, *right;
    };
  };
};

static int64_t weigh(const Tree *t, int64_t weight) { return t->code(t, weight); }

static int64_t leaf_code(const Tree *self, int64_t weight) { return add(self->value, weight); }

static int64_t node_code(const Tree *self, int64_t weight) {
  int64_t left = weigh(self->left, weight);
  return add(left, weigh(self->right, add(weight, 1)));
}

static Tree *tree(int64_t depth, int64_t value) {
  Tree *t = NEW(Tree);
  if (depth == 0) {
    t->code = leaf_code;
    t->value = value;
  } else {
    t->code = node_code;
    t->left = tree(sub(depth, 1), value);
    t->right = tree(sub(depth, 1), add(value, 1));
  }
  return t;
}

static void release(Tree *t) {
  if (t->code == node_code) {
    release(t->left);
    release(t->right);
  }
  free(t);
}

int main(void) {
  Tree *kept = tree(SIZE, 0);
  for (int64_t depth = 4, rounds = 65536; depth < SIZE; depth += 2, rounds /= 4) {
    int64_t sum = 0;
    for (int64_t i = 0; i < rounds; i++) {
      Tree *t = tree(depth, i);
      sum = add(sum, weigh(t, 1));
      release(t);
    }
    echo(sum);
  }
  echo(weigh(kept, 0));
  return 0;
}
