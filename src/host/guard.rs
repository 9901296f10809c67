//! What keeps deep nesting, or a bug in apsc, from ending in a crash.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::memory;
use super::system::address_space_limit;
use crate::internal::InternalError;

/// Ample for the deepest nesting that the parser lets through. Only the pages used cost anything.
const STACK_BYTES: u64 = 256 << 20;

/// Runs `work` on a stack where every stage may recurse on the nesting of a program.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(large_stack_bytes(), work)
}

/// Ends the process with a sentence if there is no room for that stack, where stacker would panic.
pub fn require_large_stack() {
    const GUARD_PAGES: usize = 256 << 10;
    if !memory::can_map(large_stack_bytes() + GUARD_PAGES) {
        memory::exhausted();
    }
}

/// Under `ulimit -v`, most of the address space is left to the heap.
fn large_stack_bytes() -> usize {
    STACK_BYTES.min(address_space_limit().map_or(u64::MAX, |limit| limit / 4)) as usize
}

/// Runs `work` with at least `bytes` of stack, on a new segment if need be. If no more stack can
/// be had, it does not run it, and gives false.
pub fn with_stack(bytes: usize, work: &mut dyn FnMut()) -> bool {
    const SEGMENT: usize = 64 << 20;
    const MAX_EXTRA: usize = 1536 << 20;
    if stacker::remaining_stack().is_some_and(|left| left >= bytes) {
        work();
        return true;
    }
    // stacker panics if it cannot map the segment.
    if EXTRA_STACK.get() >= MAX_EXTRA || !memory::is_available(SEGMENT + (16 << 20)) {
        return false;
    }
    EXTRA_STACK.set(EXTRA_STACK.get() + SEGMENT);
    stacker::grow(SEGMENT, work);
    EXTRA_STACK.set(EXTRA_STACK.get() - SEGMENT);
    true
}

thread_local! {
    static EXTRA_STACK: Cell<usize> = const { Cell::new(0) };
    static LAST_PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps the message of a panic for [`catch_panic`], in place of printing it. A maintainer who
/// sets `RUST_BACKTRACE` gets the calls that led to it as well.
pub fn silence_panics() {
    panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("no message");
        let place = panic.location().map(|place| format!(" (at {place})")).unwrap_or_default();
        LAST_PANIC.set(Some(match Backtrace::capture() {
            calls if calls.status() == BacktraceStatus::Captured => {
                format!("{message}{place}\n{calls}")
            }
            _ => format!("{message}{place}"),
        }));
    }));
}

/// Runs `work`, and turns a panic into an error.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, InternalError> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| InternalError::new(LAST_PANIC.take().unwrap_or("a thread failed".into())))
}
