//! The three things that apsc's own process needs and that safe Rust cannot do.
//!
//! This file is part of apsc alone, not of the executables. It is here because `runtime/` is the
//! one place for `unsafe`.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use super::memory;

/// The system's allocator, but a failure ends the process with a sentence, where Rust would abort.
#[doc(hidden)]
pub struct Allocator;

// SAFETY: every block comes from `System` and goes back to it, and no method unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        memory::before_growing(layout.size());
        // SAFETY: the caller's promises are those that `System` asks for.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        memory::before_growing(layout.size());
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        memory::before_growing(size.saturating_sub(layout.size()));
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { memory::exhausted() } else { block }
}

/// Whether the parent process chose to ignore a signal.
#[cfg(unix)]
pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros make a valid `sigaction`, and with no new action the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

// SAFETY: the system calls the functions of this section before `main`, and this one needs nothing
// that Rust sets up.
#[cfg(unix)]
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = keep_output_closed;

/// Rust replaces a closed standard output by `/dev/null`, where all would be lost in silence. A
/// descriptor that can only be read gets there first, so that writing still fails.
#[cfg(unix)]
extern "C" fn keep_output_closed() {
    // SAFETY: the path is a C string, and the descriptor that is replaced is not open.
    unsafe {
        if libc::fcntl(libc::STDOUT_FILENO, libc::F_GETFD) == -1 {
            libc::dup2(libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY), libc::STDOUT_FILENO);
        }
    }
}
