//! Signals: those that the program raises when it fails, and those that ask it to stop.

use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use crate::arch::{self, call};
use crate::stack::{self, Frame};
use crate::system::{self, request};
use crate::{output, program, report};

const SIGHUP: usize = 1;
const SIGINT: usize = 2;
const SIGQUIT: usize = 3;
const SIGILL: usize = 4;
const SIGSEGV: usize = 11;
const SIGTERM: usize = 15;
const SIGXCPU: usize = 24;
const SIGXFSZ: usize = 25;

const DEFAULT: usize = 0;
const IGNORE: usize = 1;

/// Handlers need a stack of their own, since the program's may be full.
const HANDLER_STACK_BYTES: usize = 128 << 10;
static mut HANDLER_STACK: MaybeUninit<[u8; HANDLER_STACK_BYTES]> = MaybeUninit::uninit();

static POSTPONING: AtomicBool = AtomicBool::new(false);
static STOP_SIGNAL: AtomicUsize = AtomicUsize::new(0);
static ASKED_TWICE: AtomicBool = AtomicBool::new(false);

pub fn install() {
    let stack = [&raw mut HANDLER_STACK as usize, 0, HANDLER_STACK_BYTES];
    // SAFETY: The array is laid out as a `stack_t`, and names memory that has no other use.
    let _ = unsafe { request(call::SIGALTSTACK, [&raw const stack as usize]) };
    for signal in [SIGILL, SIGSEGV] {
        set_handler(signal, on_fault as *const () as usize);
    }
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU] {
        // What the parent chose to ignore, as `nohup` does, stays ignored.
        if set_handler(signal, on_request_to_stop as *const () as usize) == IGNORE {
            set_handler(signal, IGNORE);
        }
    }
    // Writing past `ulimit -f` is then an error like a full disk.
    set_handler(SIGXFSZ, IGNORE);
}

/// Gives the previous handler.
fn set_handler(signal: usize, handler: usize) -> usize {
    const SA_SIGINFO: usize = 4;
    const SA_ONSTACK: usize = 0x0800_0000;
    const SA_NODEFER: usize = 0x4000_0000;
    let action = arch::signal_action(handler, SA_SIGINFO | SA_ONSTACK | SA_NODEFER);
    let mut previous = [DEFAULT; 4];
    let arguments = [signal, &raw const action as usize, &raw mut previous as usize, 8];
    // SAFETY: Both arrays can hold a `struct sigaction`, and every handler is of this file.
    let _ = unsafe { request(call::SIGACTION, arguments) };
    previous[0]
}

extern "C" fn on_fault(signal: i32, information: &[usize; 3], context: &[usize; 56]) {
    let frame = Frame {
        code: context[arch::CONTEXT_PROGRAM_COUNTER],
        pointer: context[arch::CONTEXT_FRAME_POINTER],
    };
    let [_, _, address] = *information;
    match (signal as usize, program::trap_at(frame.code)) {
        (SIGILL, Some((fault, site))) => report::trap(fault, site, frame),
        (SIGSEGV, _) if stack::is_guard(address) => report::stack_overflow(frame),
        _ => report::internal_error(),
    }
}

extern "C" fn on_request_to_stop(signal: i32) {
    ASKED_TWICE.store(STOP_SIGNAL.load(SeqCst) != 0, SeqCst);
    STOP_SIGNAL.store(signal as usize, SeqCst);
    if !POSTPONING.load(SeqCst) {
        // This ends by stopping, now that there is a signal to obey.
        output::flush();
    }
}

/// Does `work` to its end even if asked to stop meanwhile, and only then stops.
pub fn postponed(work: impl FnOnce()) {
    POSTPONING.store(true, SeqCst);
    work();
    POSTPONING.store(false, SeqCst);
    stop_if_asked();
}

/// A second Ctrl-C stops even a program whose output is blocked.
pub fn stop_if_asked_twice() {
    if ASKED_TWICE.load(SeqCst) {
        stop_if_asked();
    }
}

/// Dies of the signal itself, so that a shell knows to stop its script too.
fn stop_if_asked() {
    let signal = STOP_SIGNAL.load(SeqCst);
    if signal != 0 {
        set_handler(signal, DEFAULT);
        // SAFETY: Neither call takes an address.
        let _ =
            unsafe { request(call::GETPID, []).and_then(|id| request(call::KILL, [id, signal])) };
        system::exit(128 + signal as u8);
    }
}
