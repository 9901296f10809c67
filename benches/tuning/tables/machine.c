/* C twin of machine.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 4000000
#endif

static Vec *code, *stack, *memory;
static int64_t pc, top;

static void put(int64_t operation, int64_t operand) {
  NTH(code, pc) = operation;
  NTH(code, add(pc, 1)) = operand;
  pc = add(pc, 2);
}

static inline void push(int64_t n) {
  NTH(stack, top) = n;
  top = add(top, 1);
}

static inline int64_t pop(void) {
  top = sub(top, 1);
  return NTH(stack, top);
}

static int64_t run(int64_t start) {
  pc = start;
  top = 0;
  while (NTH(code, pc) != 0) {
    int64_t operation = NTH(code, pc), operand = NTH(code, add(pc, 1));
    pc = add(pc, 2);
    if (operation == 1) {
      push(operand);
    } else if (operation == 2) {
      push(NTH(memory, operand));
    } else if (operation == 3) {
      int64_t value = pop();
      NTH(memory, operand) = value;
    } else if (operation == 4) {
      int64_t first = pop();
      push(add(first, pop()));
    } else if (operation == 5) {
      int64_t first = pop();
      push(mul(first, pop()));
    } else if (operation == 6) {
      push(mod(pop(), operand));
    } else if (pop() != 0) {
      pc = operand;
    }
  }
  return NTH(memory, 1);
}

int main(void) {
  code = vec_zeroed(64);
  stack = vec_zeroed(16);
  memory = vec_zeroed(2);
  put(1, SIZE), put(3, 0);
  put(2, 0), put(2, 0), put(5, 0), put(2, 1), put(4, 0);
  put(6, 1000000007), put(3, 1);
  put(2, 0), put(1, -1), put(4, 0), put(3, 0);
  put(2, 0), put(7, 4);
  echo(run(0));
  return 0;
}
