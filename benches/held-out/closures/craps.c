/* C twin of craps.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 5000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }

static int64_t roll(int64_t sides) {
  int64_t first = next_random(sides);
  int64_t second = next_random(sides);
  return add(add(first, second), 2);
}

static bool makes_point(int64_t point) {
  int64_t total = roll(6);
  return total == point || (total != 7 && makes_point(point));
}

static bool passes(int64_t come_out) {
  if (come_out == 7 || come_out == 11)
    return true;
  if (come_out < 4 || come_out == 12)
    return false;
  return makes_point(come_out);
}

/* A strategy is given the purse, the last stake and whether that stake won.
 * None outlives its report, so they all live on the stack. */
typedef struct Strategy Strategy;
struct Strategy {
  int64_t (*code)(const Strategy *self, int64_t purse, int64_t last, bool won);
  int64_t amount;
  const Strategy *inner;
};

static int64_t flat(const Strategy *self, int64_t purse, int64_t last, bool won) {
  return self->amount;
}

static int64_t martingale(const Strategy *self, int64_t purse, int64_t last, bool won) {
  return won ? self->amount : mul(2, last);
}

static int64_t share(const Strategy *self, int64_t purse, int64_t last, bool won) {
  return add(1, quot(mul(purse, self->amount), 100));
}

static int64_t capped(const Strategy *self, int64_t purse, int64_t last, bool won) {
  return min(self->amount, self->inner->code(self->inner, purse, last, won));
}

/* What is left after 100 games, on ruin, or on doubling the purse. */
static int64_t evening(const Strategy *strategy) {
  int64_t purse = 1000;
  int64_t stake = 0;
  bool won = true;
  for (int64_t game = 0; game < 100 && purse > 0 && purse < 2000; game++) {
    stake = min(purse, strategy->code(strategy, purse, stake, won));
    won = passes(roll(6));
    purse = won ? add(purse, stake) : sub(purse, stake);
  }
  return purse;
}

static void report(const Strategy *strategy) {
  int64_t total = 0;
  for (int64_t i = 0; i < SIZE; i++)
    total = add(total, evening(strategy));
  echo(total);
}

int main(void) {
  report(&(Strategy){flat, 25, NULL});
  report(&(Strategy){martingale, 5, NULL});
  report(&(Strategy){capped, 200, &(Strategy){martingale, 10, NULL}});
  report(&(Strategy){capped, 150, &(Strategy){share, 10, NULL}});
  return 0;
}
