//! The program's stack, which is far larger than the usual one, and its chain of frames.

use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::system::{self, PAGE_MULTIPLE};
use crate::{arch, program, report};

const MOST_BYTES: usize = 1 << 30;

/// A frame larger than a page is touched page after page, so none can step over the guard.
const GUARD_BYTES: usize = PAGE_MULTIPLE;

/// Only a program that goes deeper than this is given huge pages, which take time to clear.
const SHALLOW_BYTES: usize = 4 * PAGE_MULTIPLE;

static BOTTOM: AtomicUsize = AtomicUsize::new(0);
static TOP: AtomicUsize = AtomicUsize::new(0);

pub fn switch_to(function: extern "C" fn() -> !) -> ! {
    let wanted = MOST_BYTES.min(system::memory_limit() / 4);
    let Some((guard, bytes)) = system::map_at_most(wanted) else { report::out_of_memory() };
    // SAFETY: The pages were just mapped.
    if unsafe { system::forbid(guard, GUARD_BYTES) }.is_none() {
        report::out_of_memory();
    }
    system::prefer_huge_pages(guard + GUARD_BYTES, bytes - GUARD_BYTES - SHALLOW_BYTES);
    BOTTOM.store(guard + GUARD_BYTES, Relaxed);
    TOP.store(guard + bytes, Relaxed);
    // SAFETY: The mapping is page-aligned and has no other use.
    unsafe { arch::run_on_stack(guard + bytes, function) }
}

pub fn extent() -> Range<usize> {
    BOTTOM.load(Relaxed)..TOP.load(Relaxed)
}

pub fn is_guard(address: usize) -> bool {
    extent().start.wrapping_sub(address).wrapping_sub(1) < GUARD_BYTES
}

/// A function that is running.
#[derive(Clone, Copy)]
pub struct Frame {
    /// An address in its code: for a caller, the return address.
    pub code: usize,
    pub pointer: usize,
}

impl Frame {
    pub fn is_in_runtime(&self) -> bool {
        self.code < program::main() as usize
    }

    /// The address of the caller's frame pointer, which the return address follows.
    fn record(&self) -> usize {
        self.pointer.wrapping_sub(if self.is_in_runtime() { arch::FRAME_RECORD_OFFSET } else { 0 })
    }

    pub fn caller(&self) -> Option<Self> {
        let record = self.record();
        if !extent().contains(&record) || !record.is_multiple_of(16) {
            return None;
        }
        // SAFETY: The two words are aligned and in the stack.
        let [pointer, code] = unsafe { *(record as *const [usize; 2]) };
        Some(Self { code, pointer }).filter(|caller| caller.record() > record)
    }
}
