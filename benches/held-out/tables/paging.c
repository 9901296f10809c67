/* C twin of paging.aps. */
#include "checked.h"

#ifndef SIZE
#define SIZE 1000000
#endif

static int64_t seed = 42;

static int64_t next_random(int64_t bound) {
  seed = mod(mul(seed, 48271), 2147483647);
  return mod(seed, bound);
}

enum { PAGES = 4096 };

/* Most references fall in a working set, which moves now and then. */
static Vec *make_trace(int64_t n) {
  Vec *trace = vec_zeroed(n);
  int64_t base = 0;
  for (int64_t i = 0; i < n; i++) {
    if (next_random(2000) == 0)
      base = next_random(PAGES);
    int64_t spread = next_random(10) == 0 ? PAGES : 100;
    NTH(trace, i) = mod(add(base, next_random(spread)), PAGES);
  }
  return trace;
}

static int64_t faults(Vec *trace, int64_t frames) {
  Vec *resident = vec_zeroed(PAGES);
  Vec *referenced = vec_zeroed(PAGES);
  Vec *page_in = vec_zeroed(frames);
  int64_t hand = 0;
  int64_t count = 0;
  for (int64_t i = 0; i < trace->len; i++) {
    int64_t page = NTH(trace, i);
    if (NTH(resident, page)) {
      NTH(referenced, page) = true;
    } else {
      if (count < frames) {
        hand = count;
      } else {
        while (NTH(referenced, NTH(page_in, hand))) {
          NTH(referenced, NTH(page_in, hand)) = false;
          hand = mod(add(hand, 1), frames);
        }
        NTH(resident, NTH(page_in, hand)) = false;
      }
      NTH(page_in, hand) = page;
      NTH(resident, page) = true;
      hand = mod(add(hand, 1), frames);
      count = add(count, 1);
    }
  }
  free(resident);
  free(referenced);
  free(page_in);
  return count;
}

int main(void) {
  Vec *trace = make_trace(SIZE);
  for (int64_t frames = 16; frames < PAGES; frames = mul(frames, 2))
    echo(faults(trace, frames));
  return 0;
}
