//! The program's stack, which is far larger than the usual one, and its chain of frames.

use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::{arch, program};

static BOTTOM: AtomicUsize = AtomicUsize::new(0);
static TOP: AtomicUsize = AtomicUsize::new(0);

/// Handlers need a stack of their own, since the program's may be full.
#[repr(align(16))]
struct HandlerStack(#[allow(dead_code, reason = "only its address is used")] [u8; 128 << 10]);
static mut HANDLER_STACK: HandlerStack = HandlerStack([0; _]);

pub fn set_extent(extent: Range<usize>) {
    BOTTOM.store(extent.start, Relaxed);
    TOP.store(extent.end, Relaxed);
}

pub fn extent() -> Range<usize> {
    BOTTOM.load(Relaxed)..TOP.load(Relaxed)
}

pub fn for_handlers() -> Range<usize> {
    let start = &raw mut HANDLER_STACK as usize;
    start..start + size_of::<HandlerStack>()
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
        !program::contains(self.code)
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
