//! The services of Linux that the runtime uses.

use crate::arch::{self, call};

/// The number of an error, as in `errno`.
pub type Error = usize;

pub const STANDARD_OUTPUT: usize = 1;
pub const STANDARD_ERROR: usize = 2;

/// A multiple of the size of a page on every target.
pub const PAGE_MULTIPLE: usize = 64 << 10;
pub const HUGE_PAGE: usize = 2 << 20;

/// # Safety
///
/// The arguments must be right for the call. Those left out are zero.
#[inline]
pub unsafe fn request<const N: usize>(number: usize, given: [usize; N]) -> Result<usize, Error> {
    let arguments = core::array::from_fn(|index| given.get(index).copied().unwrap_or(0));
    // SAFETY: The caller answers for the arguments.
    match unsafe { arch::system_call(number, arguments) } {
        error @ -4095..0 => Err(error.unsigned_abs()),
        result => Ok(result as usize),
    }
}

pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: The call takes no address.
        let _ = unsafe { request(call::EXIT_GROUP, [status.into()]) };
    }
}

pub fn write(descriptor: usize, bytes: &[u8]) -> Result<usize, Error> {
    // SAFETY: The kernel reads only the slice.
    unsafe { request(call::WRITE, [descriptor, bytes.as_ptr() as usize, bytes.len()]) }
}

pub fn wait_until_writable(descriptor: usize) -> Result<usize, Error> {
    const POLLOUT: u32 = 4;
    let mut wanted = [descriptor as u32, POLLOUT];
    // SAFETY: The array is laid out as one `struct pollfd`.
    unsafe { request(call::PPOLL, [&raw mut wanted as usize, 1]) }
}

pub fn is_terminal(descriptor: usize) -> bool {
    const TCGETS: usize = 0x5401;
    let mut settings = [0u64; 8];
    // SAFETY: The array is larger than a `struct termios`.
    unsafe { request(call::IOCTL, [descriptor, TCGETS, &raw mut settings as usize]) }.is_ok()
}

pub fn machine_memory() -> usize {
    const TOTAL_RAM: usize = 4;
    let mut machine = [usize::MAX; 14];
    // SAFETY: The array is as large as a `struct sysinfo`.
    let _ = unsafe { request(call::SYSINFO, [&raw mut machine as usize]) };
    machine[TOTAL_RAM]
}

/// How many bytes the process can hope to use: the machine's memory, or less under `ulimit`.
pub fn memory_limit() -> usize {
    const RLIMIT_DATA: usize = 2;
    const RLIMIT_AS: usize = 9;
    let limits = [RLIMIT_DATA, RLIMIT_AS].map(|resource| {
        let mut limit = [usize::MAX; 2];
        // SAFETY: The array is laid out as a `struct rlimit`.
        let _ = unsafe { request(call::PRLIMIT, [0, resource, 0, &raw mut limit as usize]) };
        limit[0]
    });
    limits.into_iter().fold(machine_memory(), usize::min)
}

const READ_AND_WRITE: usize = 3;
const PRIVATE_ANONYMOUS_UNRESERVED: usize = 0x4022;

/// Maps zeroed memory, which costs nothing until it is touched.
fn map(hint: usize, bytes: usize) -> Option<usize> {
    let arguments = [hint, bytes, READ_AND_WRITE, PRIVATE_ANONYMOUS_UNRESERVED, usize::MAX];
    // SAFETY: The kernel follows the hint only if those addresses are not in use.
    unsafe { request(call::MMAP, arguments) }.ok()
}

pub fn map_at(address: usize, bytes: usize) -> Option<usize> {
    map(address, bytes).filter(|&given| given == address)
}

/// Maps `wanted` bytes, or as many as the kernel grants, and gives their address and number.
pub fn map_at_most(wanted: usize) -> Option<(usize, usize)> {
    let sizes = core::iter::successors(Some(wanted), |bytes| Some(bytes / 2));
    let sizes = sizes.take_while(|&bytes| bytes >= 8 * PAGE_MULTIPLE);
    sizes.map(|bytes| bytes & !(PAGE_MULTIPLE - 1)).find_map(|bytes| Some((map(0, bytes)?, bytes)))
}

/// Gives pages back to the kernel, and takes zeroed ones in their place.
///
/// # Safety
///
/// They must be whole pages, that were mapped and are no longer in use.
pub unsafe fn renew(address: usize, bytes: usize) -> Option<usize> {
    const MAP_FIXED: usize = 0x10;
    let flags = PRIVATE_ANONYMOUS_UNRESERVED | MAP_FIXED;
    // SAFETY: The caller gives up what the pages held.
    unsafe { request(call::MMAP, [address, bytes, READ_AND_WRITE, flags, usize::MAX]) }.ok()
}

/// # Safety
///
/// Nothing may rely on reading or writing these pages.
pub unsafe fn forbid(address: usize, bytes: usize) -> Option<usize> {
    // SAFETY: The caller gives up the pages.
    unsafe { request(call::MPROTECT, [address, bytes]) }.ok()
}

/// Asks for one page fault where there would be 512. The kernel is free to refuse.
pub fn prefer_huge_pages(address: usize, bytes: usize) {
    const MADV_HUGEPAGE: usize = 14;
    // SAFETY: This advice changes no contents.
    let _ = unsafe { request(call::MADVISE, [address, bytes, MADV_HUGEPAGE]) };
}
