//! Linux, through system calls alone, so that an executable needs no library.

pub mod definitions;
mod kernel;

use core::ffi::CStr;
use core::ops::Range;

use super::{Memory, PAGE_MULTIPLE, Stream};
use crate::cgroup;
use crate::stack::{self, Frame};
use definitions::*;
use kernel::call;

/// Makes a system call, and returns its result or its `errno`.
///
/// # Safety
///
/// The arguments must be right for the call. Those left out are zero.
#[inline]
unsafe fn request<const N: usize>(number: usize, given: [usize; N]) -> Result<usize, i32> {
    let arguments = core::array::from_fn(|index| given.get(index).copied().unwrap_or(0));
    // SAFETY: The caller answers for the arguments.
    match unsafe { kernel::system_call(number, arguments) } {
        error @ -4095..0 => Err(-error as i32),
        result => Ok(result as usize),
    }
}

pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: The call takes no address.
        let _ = unsafe { request(call::EXIT_GROUP, [status.into()]) };
    }
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, i32> {
    // SAFETY: The kernel reads only the slice.
    unsafe { request(call::WRITE, [stream as usize, bytes.as_ptr() as usize, bytes.len()]) }
}

pub fn wait_until_writable(stream: Stream) -> Result<usize, i32> {
    let mut wanted = [stream as u32, POLLOUT];
    // SAFETY: The array is laid out as one `struct pollfd`.
    unsafe { request(call::PPOLL, [&raw mut wanted as usize, 1]) }
}

pub fn is_terminal(stream: Stream) -> bool {
    let mut settings = [0u64; 8];
    // SAFETY: The array is larger than a `struct termios`.
    unsafe { request(call::IOCTL, [stream as usize, TCGETS, &raw mut settings as usize]) }.is_ok()
}

pub fn memory() -> Memory {
    const TOTAL_RAM: usize = 4;
    let mut machine = [usize::MAX; 14];
    // SAFETY: The array is as large as a `struct sysinfo`.
    let _ = unsafe { request(call::SYSINFO, [&raw mut machine as usize]) };
    Memory {
        machine: machine[TOTAL_RAM],
        container: cgroup::memory_limit(read_file).unwrap_or(usize::MAX),
        address_space: resource_limit(RLIMIT_DATA).min(resource_limit(RLIMIT_AS)),
    }
}

fn resource_limit(resource: usize) -> usize {
    let mut limit = [usize::MAX; 2];
    // SAFETY: The array is laid out as a `struct rlimit`.
    let _ = unsafe { request(call::PRLIMIT, [0, resource, 0, &raw mut limit as usize]) };
    limit[0]
}

fn read_file(path: &CStr, buffer: &mut [u8]) -> Option<usize> {
    // SAFETY: The kernel reads the path up to its zero, and writes only within the buffer.
    unsafe {
        let file = request(call::OPENAT, [AT_FDCWD as usize, path.as_ptr() as usize]).ok()?;
        let length = request(call::READ, [file, buffer.as_mut_ptr() as usize, buffer.len()]);
        let _ = request(call::CLOSE, [file]);
        length.ok()
    }
}

/// Maps zeroed memory, at the hint if those addresses are free.
fn map(hint: usize, bytes: usize) -> Option<usize> {
    let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    // SAFETY: The kernel uses only addresses that are free.
    unsafe { request(call::MMAP, [hint, bytes, PROT_READ_WRITE, flags, usize::MAX]) }.ok()
}

pub fn map_anywhere(bytes: usize) -> Option<usize> {
    map(0, bytes)
}

/// This maps nothing. A mapping of the largest heap would be charged in full where overcommit is
/// off, and takes qemu a fifth of a second. The kernel has chosen random addresses for the executable
/// and for the stack, and nothing is mapped after them, so those a little lower will stay free.
pub fn reserve(bytes: usize) -> Option<usize> {
    const DISTANCE: usize = 4 << 30;
    let (code, stack) = (reserve as *const () as usize, stack::extent().start);
    let below = code.min(stack).checked_sub(DISTANCE + bytes).filter(|&start| start > DISTANCE);
    // Valgrind loads everything near address 0.
    Some(below.unwrap_or(code.max(stack) + 4 * DISTANCE).next_multiple_of(PAGE_MULTIPLE))
}

pub fn occupy(address: usize, bytes: usize) -> Option<()> {
    (map(address, bytes)? == address).then_some(())
}

/// # Safety
///
/// They must be whole pages, which were mapped and are no longer in use.
pub unsafe fn release(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: The caller no longer needs what the pages hold.
    unsafe { request(call::MADVISE, [address, bytes, MADV_DONTNEED]) }.ok().map(drop)
}

/// # Safety
///
/// Nothing may rely on reading or writing these pages.
pub unsafe fn protect(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: The caller no longer needs the pages.
    unsafe { request(call::MPROTECT, [address, bytes]) }.ok().map(drop)
}

/// Asks for one page fault where there would be 512.
pub fn prefer_huge_pages(address: usize, bytes: usize) {
    // SAFETY: This advice changes no contents.
    let _ = unsafe { request(call::MADVISE, [address, bytes, MADV_HUGEPAGE]) };
}

pub fn set_handler_stack(extent: Range<usize>) {
    let stack = [extent.start, 0, extent.len()];
    // SAFETY: The array is laid out as a `stack_t`.
    let _ = unsafe { request(call::SIGALTSTACK, [&raw const stack as usize]) };
}

/// Returns the previous handler.
pub fn set_handler(signal: i32, handler: usize) -> usize {
    let action = kernel::signal_action(handler, SA_SIGINFO | SA_ONSTACK | SA_NODEFER);
    let mut previous = [SIG_DFL; 4];
    let arguments = [signal as usize, &raw const action as usize, &raw mut previous as usize, 8];
    // SAFETY: Both arrays can hold a `struct sigaction`.
    let _ = unsafe { request(call::SIGACTION, arguments) };
    previous[0]
}

pub fn unblock(signal: i32) {
    let set = 1u64 << (signal - 1);
    // SAFETY: The kernel reads the eight bytes of the set.
    let _ = unsafe { request(call::SIGPROCMASK, [SIG_UNBLOCK, &raw const set as usize, 0, 8]) };
}

pub fn raise(signal: i32) {
    // SAFETY: Neither call takes an address.
    let _ = unsafe {
        request(call::GETPID, []).and_then(|id| request(call::KILL, [id, signal as usize]))
    };
}

pub fn interrupted_frame(context: &SignalContext) -> Frame {
    Frame {
        code: context[kernel::CONTEXT_PROGRAM_COUNTER],
        pointer: context[kernel::CONTEXT_FRAME_POINTER],
    }
}
