//! Running out of memory as a run-time error, where Rust would abort.
//!
//! Values are reference counted, which reclaims them all: a cell never holds a function and a
//! recursive closure is bound to itself only when it is called, so there is no cycle. What can
//! pile up holds a [`Claim`]. As the total grows, a probe asks whether a larger block could still
//! be had, so whatever limit the process is under is met by a request that may fail.

use std::any::Any;
use std::cell::{Cell, RefCell};

use super::failure::{Failure, Outcome};
use crate::fault::Fault;

/// How much the total may grow between two probes, and how much must then be left. An allocator
/// that is short of address space spends a whole page on the smallest request.
const PROBE_INTERVAL: usize = 256 << 10;
const HEADROOM: usize = 16 << 20;

/// What an object costs besides its fields: its reference counts and the allocator's header.
const OVERHEAD: usize = 32;

/// How many values [`drop_flat`] frees one inside the other.
const MAX_DROP_DEPTH: usize = 32;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    static LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
    static IS_AVAILABLE: Cell<fn(usize) -> bool> = const { Cell::new(|_| true) };
    /// How many more bytes may be claimed with no probe.
    static CREDIT: Cell<isize> = const { Cell::new(PROBE_INTERVAL as isize) };
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static TO_DROP: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

pub fn set_limits(bytes: usize, is_available: fn(usize) -> bool) {
    IS_AVAILABLE.set(is_available);
    LIMIT.set(bytes);
}

/// The memory of one object, which counts as held for as long as this lasts.
pub struct Claim(usize);

impl Claim {
    /// For an object of any size, before it is allocated.
    pub fn new(bytes: usize) -> Outcome<Self> {
        if bytes <= CREDIT.get().max(0) as usize || probe(bytes) {
            return Ok(Self::unchecked(bytes));
        }
        Err(Failure::exhausted(Fault::OutOfMemory))
    }

    /// For a small object, or one that is already allocated. A [`check`] must follow soon.
    #[inline]
    pub fn unchecked(bytes: usize) -> Self {
        HELD.set(HELD.get() + bytes + OVERHEAD);
        CREDIT.set(CREDIT.get().saturating_sub_unsigned(bytes + OVERHEAD));
        Self(bytes)
    }
}

impl Clone for Claim {
    fn clone(&self) -> Self {
        Self::unchecked(self.0)
    }
}

impl Drop for Claim {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0 - OVERHEAD);
        let credit = CREDIT.get().saturating_add_unsigned(self.0 + OVERHEAD);
        CREDIT.set(credit.min(PROBE_INTERVAL as isize));
    }
}

/// Fails if the small objects made so far have left too little memory.
#[inline]
pub fn check() -> Outcome<()> {
    if CREDIT.get() >= 0 || probe(0) { Ok(()) } else { Err(Failure::no_room_for_small_object()) }
}

/// Whether `bytes` more may be held.
#[cold]
fn probe(bytes: usize) -> bool {
    let is_available = HELD.get().saturating_add(bytes) < LIMIT.get()
        && IS_AVAILABLE.get()(bytes.saturating_add(HEADROOM));
    if is_available {
        CREDIT.set(PROBE_INTERVAL as isize);
    }
    is_available
}

/// Frees a link of a chain that may be too long for recursion, such as a closure that holds a
/// closure. Links that are too far down wait in a list, which the outermost call then empties.
#[inline]
pub fn drop_flat<T: 'static>(link: T) {
    let depth = DROP_DEPTH.get();
    if depth == MAX_DROP_DEPTH {
        return TO_DROP.with_borrow_mut(|waiting| waiting.push(Box::new(link)));
    }
    DROP_DEPTH.set(depth + 1);
    drop(link);
    if depth == 0 {
        while TO_DROP.with_borrow_mut(Vec::pop).is_some() {}
    }
    DROP_DEPTH.set(depth);
}
