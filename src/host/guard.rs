//! What keeps deep nesting, or a bug in apsc, from ending in a crash.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use rustix::process::{Resource, getrlimit};

use crate::internal::InternalError;

/// Ample for the deepest nesting that the parser lets through. Only the pages used cost anything.
const STACK_BYTES: u64 = 256 << 20;

/// Runs `work` on a stack where every stage may recurse on the nesting of a program.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // Under `ulimit -v`, most of the address space is left to the heap.
    let share = getrlimit(Resource::As).current.map_or(u64::MAX, |limit| limit / 4);
    stacker::grow(STACK_BYTES.min(share) as usize, work)
}

thread_local! {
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
