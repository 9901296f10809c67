//! Windows.

pub mod files;
pub mod process;
pub mod shell;
pub mod signals;
pub mod streams;

// The shells of Windows leave it to each program to expand `*.aps`.
pub use wild::args_os as arguments;

pub fn address_space_limit() -> Option<u64> {
    None
}

/// Where programs keep what they remember from one run to the next.
pub fn state_folder() -> Option<std::path::PathBuf> {
    std::env::var_os("LOCALAPPDATA").map(Into::into)
}
