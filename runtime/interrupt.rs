//! Requests to stop, such as Ctrl-C. What the program has echoed is written first.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

use crate::{output, system};

static POSTPONED: AtomicBool = AtomicBool::new(false);
/// The system's number for the last request, or zero if there has been none.
static REQUEST: AtomicU32 = AtomicU32::new(0);
static ASKED_TWICE: AtomicBool = AtomicBool::new(false);

/// Called while the program is paused. It returns only if the program is in the middle of a write,
/// after which it will stop by itself.
pub fn on_request(request: u32) {
    ASKED_TWICE.store(REQUEST.load(SeqCst) != 0, SeqCst);
    REQUEST.store(request, SeqCst);
    if !POSTPONED.load(SeqCst) {
        // This ends by stopping, now that there is a request.
        output::flush();
    }
}

/// Does `work` to its end even if asked to stop meanwhile, and only then stops.
pub fn postpone_during(work: impl FnOnce()) {
    POSTPONED.store(true, SeqCst);
    work();
    POSTPONED.store(false, SeqCst);
    stop_if_asked();
}

/// A second Ctrl-C stops even a program whose output is blocked.
pub fn stop_if_asked_twice() {
    if ASKED_TWICE.load(SeqCst) {
        stop_if_asked();
    }
}

fn stop_if_asked() {
    match REQUEST.load(SeqCst) {
        0 => {}
        request => system::exit_interrupted(request),
    }
}
