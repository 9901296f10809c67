//! All that differs from one operating system to the next.
//!
//! `unix/` and `windows/` hold the same files, with the same functions. The files here build on
//! whichever of the two is compiled.

pub mod executable;
pub mod files;
pub mod guard;
#[path = "../../runtime/hooks.rs"]
pub mod hooks;
pub mod memory;
pub mod process;
pub mod processor;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub use system::{arguments, shell, signals, state_folder, streams};

/// This machine's processor and system, as in `x86_64-linux`. No target is big-endian.
pub fn name() -> Option<String> {
    use std::env::consts::{ARCH, OS};
    cfg!(target_endian = "little").then(|| format!("{ARCH}-{OS}"))
}

/// The width in columns of the terminal that standard output goes to, if it goes to one.
pub fn terminal_width() -> Option<usize> {
    terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into())
}
