//! macOS, through libSystem, since Apple does not keep its system calls stable.
//!
//! The image is compiled with Linux's C convention. Apple's differs only for variadic functions,
//! for arguments on the stack and for those under 32 bits, and no import has any.

#[allow(dead_code, reason = "one of the two machine contexts is another processor's")]
pub mod definitions;

use core::ops::Range;
use core::ptr::null_mut;

use super::{Memory, PAGE_MULTIPLE, Stream};
use crate::stack::Frame;
use definitions::*;

mod library {
    use core::ffi::c_char;

    use super::definitions::*;

    imports! { "C"
        fn __error() -> *const i32;
        fn _exit(status: i32) -> !;
        fn getpid() -> i32;
        fn getrlimit(resource: i32, limit: &mut ResourceLimit) -> i32;
        fn isatty(descriptor: i32) -> i32;
        fn kill(process: i32, signal: i32) -> i32;
        fn mmap(hint: usize, bytes: usize, access: i32, flags: i32, file: i32, offset: i64) -> usize;
        fn mprotect(address: usize, bytes: usize, access: i32) -> i32;
        fn poll(requests: &mut PollRequest, count: u32, timeout: i32) -> i32;
        fn sigaction(signal: i32, action: &SignalAction, previous: &mut SignalAction) -> i32;
        fn sigaltstack(stack: &SignalStack, previous: *mut SignalStack) -> i32;
        fn sigprocmask(how: i32, set: &SignalSet, previous: *mut SignalSet) -> i32;
        fn sysctlbyname(
            name: *const c_char, value: &mut usize, size: &mut usize, new: usize, new_size: usize
        ) -> i32;
        fn write(descriptor: i32, bytes: *const u8, count: usize) -> isize;
    }
}

/// dyld calls this as it would a C program's `main`.
#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    crate::start()
}

/// A result that is not negative, or else `errno`.
fn checked(result: isize) -> Result<usize, i32> {
    // SAFETY: `__error` returns the address of this thread's `errno`.
    usize::try_from(result).map_err(|_| unsafe { *library::__error() })
}

pub fn exit(status: u8) -> ! {
    // SAFETY: The call takes no address.
    unsafe { library::_exit(status.into()) }
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, i32> {
    let count = bytes.len().min(i32::MAX as usize);
    // SAFETY: The call reads only the slice.
    checked(unsafe { library::write(stream as i32, bytes.as_ptr(), count) })
}

pub fn wait_until_writable(stream: Stream) -> Result<usize, i32> {
    let mut request =
        PollRequest { descriptor: stream as i32, events: POLLOUT, returned_events: 0 };
    // SAFETY: There is one request, as the count says.
    checked(unsafe { library::poll(&mut request, 1, -1) } as isize)
}

pub fn is_terminal(stream: Stream) -> bool {
    // SAFETY: The call takes no address.
    unsafe { library::isatty(stream as i32) == 1 }
}

pub fn memory() -> Memory {
    let (mut machine, mut size) = (usize::MAX, size_of::<usize>());
    // SAFETY: The name ends in a zero, and the value has the size that is passed.
    unsafe { library::sysctlbyname(c"hw.memsize".as_ptr(), &mut machine, &mut size, 0, 0) };
    let address_space = resource_limit(RLIMIT_DATA).min(resource_limit(RLIMIT_AS));
    Memory { machine, container: usize::MAX, address_space }
}

fn resource_limit(resource: i32) -> usize {
    let mut limit = ResourceLimit { current: usize::MAX, maximum: usize::MAX };
    // SAFETY: The call writes only the limit.
    unsafe { library::getrlimit(resource, &mut limit) };
    limit.current
}

/// # Safety
///
/// With `MAP_FIXED`, the pages must not be in use.
unsafe fn map(hint: usize, bytes: usize, flags: i32) -> Option<usize> {
    let flags = flags | MAP_PRIVATE | MAP_ANON;
    // SAFETY: The caller answers for a fixed address, and the kernel for any other.
    let address = unsafe { library::mmap(hint, bytes, PROT_READ | PROT_WRITE, flags, -1, 0) };
    (address != MAP_FAILED).then_some(address)
}

pub fn map_anywhere(bytes: usize) -> Option<usize> {
    // SAFETY: The address is not fixed.
    unsafe { map(0, bytes, 0) }
}

/// By itself, macOS chooses addresses of a few billions, which many sums and squares would look
/// like. So it is asked to search from much higher, at a distance that is as random as our own
/// address.
pub fn reserve(bytes: usize) -> Option<usize> {
    const HIGH_ADDRESS: usize = 0x5300_0000_0000;
    let slide = (_start as *const () as usize >> 12) % (1 << 20);
    // SAFETY: The address is not fixed.
    unsafe { map(HIGH_ADDRESS + slide * PAGE_MULTIPLE, bytes, 0) }.or_else(|| map_anywhere(bytes))
}

/// Reserving has done that.
pub fn occupy(_address: usize, _bytes: usize) -> Option<()> {
    Some(())
}

/// Maps new pages over the old, since `madvise` here neither frees them at once nor zeroes them.
///
/// # Safety
///
/// They must be whole pages, which were reserved and are no longer in use.
pub unsafe fn release(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: The caller no longer needs what the pages hold.
    unsafe { map(address, bytes, MAP_FIXED) }.map(drop)
}

/// # Safety
///
/// Nothing may rely on reading or writing these pages.
pub unsafe fn protect(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: The caller no longer needs the pages.
    (unsafe { library::mprotect(address, bytes, PROT_NONE) } == 0).then_some(())
}

pub fn prefer_huge_pages(_address: usize, _bytes: usize) {}

pub fn set_handler_stack(extent: Range<usize>) {
    let stack = SignalStack { start: extent.start, size: extent.len(), flags: 0 };
    // SAFETY: The call only reads the structure.
    unsafe { library::sigaltstack(&stack, null_mut()) };
}

/// Returns the previous handler.
pub fn set_handler(signal: i32, handler: usize) -> usize {
    // POSIX allows `SA_SIGINFO` only with a function.
    let is_function = !matches!(handler, SIG_DFL | SIG_IGN);
    let flags = if is_function { SA_SIGINFO | SA_ONSTACK | SA_NODEFER } else { 0 };
    let mut previous = SignalAction { handler: SIG_DFL, mask: 0, flags: 0 };
    // SAFETY: The call reads one structure and writes the other.
    unsafe { library::sigaction(signal, &SignalAction { handler, mask: 0, flags }, &mut previous) };
    previous.handler
}

pub fn unblock(signal: i32) {
    // SAFETY: The call only reads the set.
    unsafe { library::sigprocmask(SIG_UNBLOCK, &(1 << (signal - 1)), null_mut()) };
}

pub fn raise(signal: i32) {
    // SAFETY: Neither call takes an address.
    unsafe { library::kill(library::getpid(), signal) };
}

pub fn interrupted_frame(context: &SignalContext) -> Frame {
    #[cfg(target_arch = "aarch64")]
    type Machine = Aarch64Machine;
    #[cfg(target_arch = "x86_64")]
    type Machine = X86_64Machine;
    // SAFETY: The kernel has saved the registers there, on the handler's stack.
    let machine = unsafe { &*(context.machine as *const Machine) };
    Frame { code: machine.program_counter, pointer: machine.frame_pointer }
}
