//! Linux and macOS.

pub mod files;
pub mod process;
pub mod shell;
pub mod signals;
pub mod streams;

pub use std::env::args_os as arguments;

use rustix::process::{Resource, getrlimit};

/// What `ulimit -v` allows, in bytes.
pub fn address_space_limit() -> Option<u64> {
    getrlimit(Resource::As).current
}
