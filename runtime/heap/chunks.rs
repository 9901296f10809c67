//! Which parts of the heap take real memory. It is taken from the system, and returned, in chunks.

use core::ops::Range;

use super::fill;
use super::table::Table;
use crate::{limits, system};

pub const CHUNK: usize = system::PAGE_MULTIPLE;

pub const HUGE_PAGE: usize = 2 << 20;

/// Only a heap larger than this gets huge pages, which take time to clear.
const SMALL_HEAP_BYTES: usize = 512 << 10;

/// From this size on the system clears an object, so that the parts never touched cost nothing.
const CLEARED_BY_SYSTEM: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    /// It takes no memory, and will be zero when it is claimed.
    Released = 0,
    /// It was free the last time that free chunks were looked at, and has stayed so.
    Idle,
    Used,
}

/// Ranges are offsets from the start of the objects.
pub struct Chunks {
    objects: usize,
    pub states: Table<State>,
    /// The bytes of the chunks that are not released.
    pub resident: usize,
    /// Nothing from this offset on has ever been written to.
    pub untouched: usize,
    /// The addresses from this offset on are only reserved.
    occupied: usize,
}

impl Chunks {
    /// Where the objects start, from `lowest` on: a huge page must start where a small heap ends.
    pub fn first_address(lowest: usize) -> usize {
        (lowest + SMALL_HEAP_BYTES).next_multiple_of(HUGE_PAGE) - SMALL_HEAP_BYTES
    }

    pub fn new(objects: usize, states: Table<State>) -> Self {
        Self { objects, states, resident: 0, untouched: 0, occupied: 0 }
    }

    fn state(&mut self, chunk: usize) -> &mut State {
        // SAFETY: The table grows with the heap, and has an entry for each chunk.
        unsafe { &mut *self.states.element(chunk) }
    }

    /// Provides memory for a free range, unless that would pass the limit. Returns whether the
    /// range is zero, which it always is with `clear`.
    pub fn claim(&mut self, range: Range<usize>, clear: bool) -> Option<bool> {
        if clear && range.len() >= CLEARED_BY_SYSTEM {
            self.release(range.clone(), State::Used);
        }
        let chunks = range.start / CHUNK..range.end.div_ceil(CHUNK);
        let missing = chunks.clone().filter(|&chunk| *self.state(chunk) == State::Released).count();
        if missing > 0 {
            if self.resident + missing * CHUNK > limits::get().heap {
                return None;
            }
            self.occupy(range.end)?;
            system::commit(self.objects + chunks.start * CHUNK, chunks.len() * CHUNK)?;
            self.resident += missing * CHUNK;
        }
        let mut is_zero = true;
        for chunk in chunks {
            let start = range.start.max(chunk * CHUNK);
            let end = range.end.min((chunk + 1) * CHUNK).min(self.untouched);
            let was = core::mem::replace(self.state(chunk), State::Used);
            if was != State::Released && start < end {
                if clear {
                    // SAFETY: The range is free, and has memory.
                    unsafe { fill(self.objects + start, end - start, 0) };
                } else {
                    is_zero = false;
                }
            }
        }
        self.untouched = self.untouched.max(range.end);
        Some(is_zero)
    }

    /// Occupies the addresses below an offset, in whole huge pages.
    fn occupy(&mut self, end: usize) -> Option<()> {
        if end > self.occupied {
            let end = (self.objects + end).next_multiple_of(HUGE_PAGE) - self.objects;
            let (start, bytes) = (self.objects + self.occupied, end - self.occupied);
            system::occupy(start, bytes)?;
            system::prefer_huge_pages(self.objects + SMALL_HEAP_BYTES, end - SMALL_HEAP_BYTES);
            self.occupied = end;
        }
        Some(())
    }

    /// Releases the whole chunks of a free range that are idle, and also those in the state `also`.
    /// The others become idle. Returns whether any was released.
    pub fn release(&mut self, range: Range<usize>, also: State) -> bool {
        let (mut next, end, before) =
            (range.start.div_ceil(CHUNK), range.end / CHUNK, self.resident);
        while next < end {
            let first = next;
            while next < end && [State::Idle, also].contains(self.state(next)) {
                next += 1;
            }
            if next > first {
                self.release_chunks(first..next);
                continue;
            }
            if *self.state(next) == State::Used {
                *self.state(next) = State::Idle;
            }
            next += 1;
        }
        self.resident < before
    }

    fn release_chunks(&mut self, chunks: Range<usize>) {
        let bytes = chunks.len() * CHUNK;
        // SAFETY: The chunks are free.
        if unsafe { system::release(self.objects + chunks.start * CHUNK, bytes) }.is_some() {
            self.resident -= bytes;
            chunks.for_each(|chunk| *self.state(chunk) = State::Released);
        }
    }
}
