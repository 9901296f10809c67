//! Running out of memory or of stack as a run-time error, where Rust would abort.
//!
//! Values are reference counted, which reclaims them all: a cell never holds a function and a
//! recursive closure is bound to itself only when it is called, so there is no cycle. What can
//! pile up is claimed here first. Every so often a claim asks the allocator for a block that it
//! gives back at once, so whatever limit the process is under is met by a request that may fail.

use std::cell::Cell;

use super::failure::{Failure, Outcome};
use crate::fault::Fault;
use crate::text::lexical::MAX_NESTING;

const MIB: usize = 1 << 20;

/// The most data that a run may hold, so that a runaway one ends before the machine suffers.
const MAX_HEAP: usize = 4095 * MIB;

/// How much may be claimed between two looks at what is left, and how much must then be left.
const PROBE_INTERVAL: usize = 4 * MIB;
const HEADROOM: usize = 3 * PROBE_INTERVAL;

/// An allocator that is short of address space spends a page on the smallest request.
const PAGE: usize = 4096;

/// The rules' frames are several times larger in a build that is not optimised.
const FRAME_SCALE: usize = if cfg!(debug_assertions) { 4 } else { 1 };

/// The stack that a function's body may need before it makes another call.
const RED_ZONE: usize = MAX_NESTING * 1024 * FRAME_SCALE;
const SEGMENT: usize = 16 * MIB * FRAME_SCALE;
const MAX_SEGMENTS: usize = 96;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    static SINCE_PROBE: Cell<usize> = const { Cell::new(0) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

/// Whether `bytes` may be allocated. If so they count as held until [`release`].
#[must_use]
pub fn claim(bytes: usize) -> bool {
    if bytes > MAX_HEAP - HELD.get() {
        return false;
    }
    SINCE_PROBE.set(SINCE_PROBE.get().saturating_add(bytes.max(PAGE)));
    if SINCE_PROBE.get() > PROBE_INTERVAL {
        if !is_available(bytes) {
            return false;
        }
        SINCE_PROBE.set(0);
    }
    HELD.set(HELD.get() + bytes);
    true
}

pub fn held() -> usize {
    HELD.get()
}

pub fn release(bytes: usize) {
    HELD.set(HELD.get() - bytes);
}

#[cold]
fn is_available(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let available = block.try_reserve_exact(bytes.saturating_add(HEADROOM)).is_ok();
    // An allocation that nothing looks at would be optimised away.
    std::hint::black_box(&block);
    available
}

/// A claim that lasts as long as the value that it is part of.
pub struct Claim(usize);

impl Claim {
    pub fn new(bytes: usize) -> Outcome<Self> {
        if claim(bytes) { Ok(Self(bytes)) } else { Err(Failure::exhausted(Fault::OutOfMemory)) }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        release(self.0);
    }
}

/// Whether a call must be made through [`on_more_stack`].
pub fn stack_is_low() -> bool {
    stacker::remaining_stack().is_none_or(|remaining| remaining < RED_ZONE)
}

#[cold]
#[inline(never)]
pub fn on_more_stack<T>(run: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    // The allocator could serve a smaller block from address space that it already holds.
    const MAPPED_AFRESH: usize = 64 * MIB;
    if SEGMENTS.get() == MAX_SEGMENTS || !is_available(SEGMENT.max(MAPPED_AFRESH)) {
        return Err(Failure::exhausted(Fault::StackOverflow));
    }
    SEGMENTS.set(SEGMENTS.get() + 1);
    let outcome = stacker::grow(SEGMENT, run);
    SEGMENTS.set(SEGMENTS.get() - 1);
    outcome
}
