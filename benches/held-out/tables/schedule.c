/* C twin of schedule.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 20000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

static Vec *start, *finish, *value;

/* The jobs come in order of finishing time. */
static void make_jobs(int64_t longest) {
  int64_t time = longest;
  for (int64_t i = 0; i < SIZE; i++) {
    time = add(time, next_random(10));
    int64_t duration = add(1, next_random(longest));
    NTH(finish, i) = time;
    NTH(start, i) = sub(time, duration);
    NTH(value, i) = add(duration, next_random(100));
  }
}

/* How many jobs are over when this one starts. */
static int64_t before(int64_t job) {
  int64_t low = 0;
  int64_t high = job;
  while (low < high) {
    int64_t middle = quot(add(low, high), 2);
    if (NTH(start, job) < NTH(finish, middle))
      high = middle;
    else
      low = add(middle, 1);
  }
  return low;
}

static int64_t max(int64_t a, int64_t b) { return a < b ? b : a; }

int main(void) {
  start = vec_zeroed(SIZE);
  finish = vec_zeroed(SIZE);
  value = vec_zeroed(SIZE);
  /* Cell i is the most that the first i jobs can earn. */
  Vec *best = vec_zeroed(add(SIZE, 1));
  int64_t earned = 0;
  int64_t chosen = 0;
  int64_t busy = 0;
  for (int64_t round = 0; round < quot(1600000, SIZE); round++) {
    make_jobs(add(50, next_random(500)));
    for (int64_t i = 0; i < SIZE; i++)
      NTH(best, add(i, 1)) = max(NTH(best, i), add(NTH(value, i), NTH(best, before(i))));
    earned = add(earned, NTH(best, SIZE));
    int64_t i = SIZE;
    while (i > 0) {
      int64_t job = sub(i, 1);
      if (NTH(best, i) == NTH(best, job)) {
        i = job;
      } else {
        chosen = add(chosen, 1);
        busy = add(busy, sub(NTH(finish, job), NTH(start, job)));
        i = before(job);
      }
    }
  }
  echo(earned);
  echo(chosen);
  echo(busy);
  return 0;
}
