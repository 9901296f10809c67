//! Windows, through kernel32: output and memory. [`thread`] runs the program and handles its faults.
//!
//! Only the imports, and the functions that Windows calls, follow its C convention. The rest of the
//! runtime, like generated code, follows the same one as on Linux.

pub mod definitions;
mod thread;

use super::{Memory, Stream, WriteError};
use crate::report::MAX_WRITE_BYTES;
use definitions::*;
pub use thread::run_program;

mod kernel32 {
    use super::definitions::*;

    pub type Handle = usize;

    imports! { "win64"
        fn AddVectoredExceptionHandler(
            first: u32, handler: extern "win64" fn(&Exception) -> i32
        ) -> Handle;
        fn CreateThread(
            security: usize, stack: usize, start: extern "win64" fn(usize) -> !, argument: usize,
            flags: u32, id: usize
        ) -> Handle;
        fn ExitProcess(status: u32) -> !;
        fn GetConsoleMode(console: Handle, mode: &mut u32) -> i32;
        fn GetCurrentThreadStackLimits(low: &mut usize, high: &mut usize);
        fn GetLastError() -> u32;
        fn GetStdHandle(stream: u32) -> Handle;
        fn GetThreadContext(thread: Handle, context: &mut Context) -> i32;
        fn GlobalMemoryStatusEx(status: &mut MemoryStatus) -> i32;
        fn MultiByteToWideChar(
            page: u32, flags: u32, from: *const u8, bytes: i32, to: *mut u16, room: i32
        ) -> i32;
        fn ResumeThread(thread: Handle) -> u32;
        fn SetConsoleCtrlHandler(handler: extern "win64" fn(u32) -> i32, add: i32) -> i32;
        fn SetThreadStackGuarantee(bytes: &mut u32) -> i32;
        fn Sleep(milliseconds: u32);
        fn SuspendThread(thread: Handle) -> u32;
        fn VirtualAlloc(address: usize, bytes: usize, kind: u32, access: u32) -> usize;
        fn VirtualFree(address: usize, bytes: usize, kind: u32) -> i32;
        fn WriteConsoleW(
            console: Handle, text: *const u16, count: u32, written: &mut u32, reserved: usize
        ) -> i32;
        fn WriteFile(
            file: Handle, bytes: *const u8, count: u32, written: &mut u32, overlapped: usize
        ) -> i32;
    }
}

#[unsafe(no_mangle)]
extern "win64" fn _start() -> ! {
    crate::start()
}

pub fn exit(status: u8) -> ! {
    // SAFETY: The call takes no address.
    unsafe { kernel32::ExitProcess(status.into()) }
}

/// Ends with the status that Windows itself uses after Ctrl-C.
pub fn exit_interrupted(_request: u32) -> ! {
    // SAFETY: The call takes no address.
    unsafe { kernel32::ExitProcess(STATUS_CONTROL_C_EXIT) }
}

fn sleep(milliseconds: u32) {
    // SAFETY: The call takes no address.
    unsafe { kernel32::Sleep(milliseconds) }
}

fn handle(stream: Stream) -> kernel32::Handle {
    let stream = if stream == Stream::Output { STD_OUTPUT_HANDLE } else { STD_ERROR_HANDLE };
    // SAFETY: The call takes no address.
    unsafe { kernel32::GetStdHandle(stream) }
}

pub fn is_terminal(stream: Stream) -> bool {
    // SAFETY: The call writes only the mode.
    unsafe { kernel32::GetConsoleMode(handle(stream), &mut 0) != 0 }
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, WriteError> {
    if stream == Stream::Errors && is_terminal(stream) {
        return Ok(write_text_to_console(stream, bytes));
    }
    let (count, mut written) = (bytes.len().min(1 << 30) as u32, 0);
    // SAFETY: The call reads only the slice.
    if unsafe { kernel32::WriteFile(handle(stream), bytes.as_ptr(), count, &mut written, 0) } != 0 {
        if written == 0 {
            // The pipe is full, and was opened so as not to block.
            sleep(1);
        }
        return Ok(written as usize);
    }
    // SAFETY: The call takes no address.
    Err(match unsafe { kernel32::GetLastError() } {
        ERROR_OPERATION_ABORTED => return Ok(0),
        ERROR_BROKEN_PIPE | ERROR_NO_DATA | ERROR_PIPE_NOT_CONNECTED => WriteError::ClosedPipe,
        ERROR_INVALID_HANDLE | ERROR_ACCESS_DENIED => WriteError::NotOpen,
        ERROR_IO_DEVICE => WriteError::Device,
        ERROR_FILE_TOO_LARGE => WriteError::TooLarge,
        ERROR_DISK_FULL | ERROR_HANDLE_DISK_FULL => WriteError::NoSpace,
        ERROR_DISK_QUOTA_EXCEEDED => WriteError::OverQuota,
        other => WriteError::Other(other),
    })
}

/// A console would read UTF-8 in its own code page, and spoil the accents in a file's name.
#[inline(never)]
fn write_text_to_console(stream: Stream, bytes: &[u8]) -> usize {
    let mut text = [0; MAX_WRITE_BYTES];
    let (count, to) = (bytes.len().min(text.len()) as i32, text.as_mut_ptr());
    // SAFETY: The text has room for a unit per byte, and only the converted units are read.
    unsafe {
        let units = kernel32::MultiByteToWideChar(CP_UTF8, 0, bytes.as_ptr(), count, to, count);
        kernel32::WriteConsoleW(handle(stream), to, units as u32, &mut 0, 0);
    }
    count as usize
}

/// A container's limit needs no reading here: past it, [`commit`] fails.
pub fn memory() -> Memory {
    let length = size_of::<MemoryStatus>() as u32;
    let mut status = MemoryStatus { length, total_physical: usize::MAX, ..Default::default() };
    // SAFETY: The structure holds its own size, as the call requires.
    unsafe { kernel32::GlobalMemoryStatusEx(&mut status) };
    Memory { machine: status.total_physical, container: usize::MAX, address_space: usize::MAX }
}

/// High addresses are those that the fewest integers look like.
pub fn reserve(bytes: usize) -> Option<usize> {
    // SAFETY: The system chooses addresses that are not in use.
    let address =
        unsafe { kernel32::VirtualAlloc(0, bytes, MEM_RESERVE | MEM_TOP_DOWN, PAGE_READWRITE) };
    (address != 0).then_some(address)
}

/// Reserving has done that.
pub fn occupy(_address: usize, _bytes: usize) -> Option<()> {
    Some(())
}

pub fn commit(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: Committing changes nothing in a page that is committed already.
    (unsafe { kernel32::VirtualAlloc(address, bytes, MEM_COMMIT, PAGE_READWRITE) } != 0)
        .then_some(())
}

/// # Safety
///
/// They must be whole pages, which were reserved and are no longer in use.
pub unsafe fn release(address: usize, bytes: usize) -> Option<()> {
    // SAFETY: The caller no longer needs what the pages hold.
    (unsafe { kernel32::VirtualFree(address, bytes, MEM_DECOMMIT) } != 0).then_some(())
}

/// Windows manages the stack itself, and never shrinks it.
pub fn release_stack() {}

pub fn prefer_huge_pages(_address: usize, _bytes: usize) {}
