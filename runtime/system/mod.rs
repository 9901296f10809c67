//! All that the runtime needs from the operating system. Each system provides the functions that
//! are exported below, and an entry point, `_start`. Linux and macOS share most of theirs.
//!
//! | Function | What it does |
//! | --- | --- |
//! | `run_program` | Installs the handlers, and calls a function on a stack of the given size |
//! | `exit`, `exit_interrupted` | End the process, with a status or as Ctrl-C would have |
//! | `write` | Writes some of the bytes, or none if it was interrupted |
//! | `is_terminal`, `memory` | Describe the process's surroundings |
//! | `reserve` | Finds unused addresses, where the system chooses |
//! | `occupy` | Takes a part of them, once, if `reserve` has not |
//! | `commit` | Makes occupied pages usable. They are zero, and cost nothing until touched |
//! | `release` | Returns pages to the system, which leaves them occupied |
//! | `release_stack`, `prefer_huge_pages` | Hints, which a system may ignore |

/// Declares functions of the system's library. Each is called through a slot, `__imp_NAME`, which
/// the system's loader fills when the executable starts.
#[cfg(not(system = "linux"))]
macro_rules! imports {
    ($abi:literal $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[allow(non_snake_case, clippy::too_many_arguments, reason = "the system defines it")]
        #[inline(always)]
        pub unsafe fn $name($($argument: $type),*) $(-> $result)? {
            type Function = unsafe extern $abi fn($($type),*) $(-> $result)?;
            #[unsafe(export_name = concat!("__imp_", stringify!($name)))]
            #[unsafe(link_section = ".bss.imports")]
            static mut SLOT: Option<Function> = None;
            // SAFETY: The loader has filled the slot, and the caller answers for the arguments.
            unsafe { (&raw const SLOT).cast::<Function>().read_volatile()($($argument),*) }
        }
    )*};
}

#[cfg(system = "linux")]
mod linux;
#[cfg(system = "macos")]
mod macos;
#[cfg(not(system = "windows"))]
mod unix;
#[cfg(system = "windows")]
mod windows;

#[cfg(not(system = "windows"))]
use unix as current;
#[cfg(system = "windows")]
use windows as current;

pub use current::{
    commit, exit, exit_interrupted, is_terminal, memory, occupy, prefer_huge_pages, release,
    release_stack, reserve, run_program, write,
};

/// A multiple of the size of a page on every target.
pub const PAGE_MULTIPLE: usize = 64 << 10;

/// The values are Unix's file descriptors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output = 1,
    Errors = 2,
}

pub enum WriteError {
    ClosedPipe,
    NotOpen,
    Device,
    TooLarge,
    NoSpace,
    OverQuota,
    /// The system's own number for any other error.
    Other(u32),
}

/// Limits in bytes, each `usize::MAX` if there is none.
pub struct Memory {
    pub machine: usize,
    pub container: usize,
    /// That of `ulimit -v` or `ulimit -d`, which counts reserved pages too.
    pub address_space: usize,
}

/// Calls `obtain` for `wanted` bytes, or else for as many as the system grants. Returns the address
/// that it has obtained, and the number of bytes.
pub fn at_most(wanted: usize, obtain: fn(usize) -> Option<usize>) -> Option<(usize, usize)> {
    let sizes = core::iter::successors(Some(wanted), |bytes| Some(bytes - bytes / 16));
    let sizes = sizes.take_while(|&bytes| bytes >= 8 * PAGE_MULTIPLE);
    sizes.map(|bytes| bytes & !(PAGE_MULTIPLE - 1)).find_map(|bytes| Some((obtain(bytes)?, bytes)))
}
