//! What Linux and macOS do alike: the stack and its guard, signals, and writing.

#[cfg(system = "linux")]
use super::linux as os;
#[cfg(system = "macos")]
use super::macos as os;
use super::{PAGE_MULTIPLE, Stream, WriteError};
use crate::tables::Header;
use crate::{arch, interrupt, program, report, stack};
use os::definitions::{
    EAGAIN, EBADF, EDQUOT, EFBIG, EINTR, EIO, ENOSPC, EPIPE, SIG_DFL, SIG_IGN, SIGBUS, SIGHUP,
    SIGILL, SIGINT, SIGPIPE, SIGQUIT, SIGSEGV, SIGTERM, SIGXCPU, SIGXFSZ, SignalContext,
    SignalInformation,
};
pub use os::{exit, is_terminal, memory, occupy, prefer_huge_pages, release, reserve};

/// Only a program that goes deeper than this gets huge pages, which take time to clear.
const SHALLOW_STACK_BYTES: usize = 4 * PAGE_MULTIPLE;

#[cold]
pub fn run_program(stack_bytes: usize, function: extern "C" fn() -> !) -> ! {
    install_handlers();
    let Some(top) = map_stack(stack_bytes) else { report::out_of_memory() };
    // SAFETY: The mapping is page-aligned and has no other use.
    unsafe { arch::run_on_stack(top, function) }
}

/// No frame can step over the guard, in whatever order it touches its pages. On riscv64, Cranelift
/// starts with the farthest one.
fn guard_bytes() -> usize {
    (program::header(Header::LargestFrame) / PAGE_MULTIPLE + 2) * PAGE_MULTIPLE
}

/// Returns the top of the new stack.
fn map_stack(wanted: usize) -> Option<usize> {
    let (guard, bytes) = super::at_most(wanted + guard_bytes(), os::map_anywhere)?;
    let (bottom, top) = (guard + guard_bytes(), guard + bytes);
    let deep_bytes = top.checked_sub(bottom + SHALLOW_STACK_BYTES)?;
    // SAFETY: The pages were just mapped.
    unsafe { os::protect(guard, guard_bytes()) }?;
    prefer_huge_pages(bottom, deep_bytes);
    stack::set_extent(bottom..top);
    Some(top)
}

/// Returns to the system the pages that a deep recursion has left.
pub fn release_stack() {
    let bottom = stack::extent().start;
    let unused = arch::frame_pointer().saturating_sub(bottom + SHALLOW_STACK_BYTES);
    if unused >= PAGE_MULTIPLE {
        // SAFETY: These pages are far below the running function.
        unsafe { release(bottom, unused / PAGE_MULTIPLE * PAGE_MULTIPLE) };
    }
}

/// Occupied pages are usable already.
pub fn commit(_address: usize, _bytes: usize) -> Option<()> {
    Some(())
}

fn install_handlers() {
    os::set_handler_stack(stack::for_handlers());
    for signal in [SIGILL, SIGSEGV, SIGBUS] {
        os::set_handler(signal, on_fault as *const () as usize);
        // The mask is inherited, and a fault that is blocked kills the process at once.
        os::unblock(signal);
    }
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU] {
        // What the parent chose to ignore, as `nohup` does, stays ignored.
        if os::set_handler(signal, on_interrupt as *const () as usize) == SIG_IGN {
            os::set_handler(signal, SIG_IGN);
        }
    }
    // Writing to a closed pipe, or past `ulimit -f`, then fails like any other write.
    os::set_handler(SIGPIPE, SIG_IGN);
    os::set_handler(SIGXFSZ, SIG_IGN);
}

extern "C" fn on_fault(signal: i32, information: &SignalInformation, context: &SignalContext) {
    let frame = os::interrupted_frame(context);
    let bottom = stack::extent().start;
    if signal == SIGILL {
        report::trap(frame)
    } else if (bottom.wrapping_sub(guard_bytes())..bottom).contains(&information.address) {
        report::stack_overflow(frame)
    } else {
        report::internal_error()
    }
}

extern "C" fn on_interrupt(signal: i32) {
    interrupt::on_request(signal as u32);
}

/// Dies of the signal itself, so that a shell knows to stop its script too.
pub fn exit_interrupted(signal: u32) -> ! {
    os::set_handler(signal as i32, SIG_DFL);
    os::raise(signal as i32);
    exit(128 + signal as u8)
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, WriteError> {
    let written = match os::write(stream, bytes) {
        Err(EAGAIN) => os::wait_until_writable(stream).map(|_| 0),
        other => other,
    };
    written.or_else(|error| match error {
        EINTR => Ok(0),
        EPIPE => Err(WriteError::ClosedPipe),
        EBADF => Err(WriteError::NotOpen),
        EIO => Err(WriteError::Device),
        EFBIG => Err(WriteError::TooLarge),
        ENOSPC => Err(WriteError::NoSpace),
        EDQUOT => Err(WriteError::OverQuota),
        other => Err(WriteError::Other(other as u32)),
    })
}
