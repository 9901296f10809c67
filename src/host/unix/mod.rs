//! Linux and macOS.

pub mod files;
pub mod process;
pub mod shell;
pub mod signals;
pub mod streams;

pub use std::env::args_os as arguments;

use std::env;
use std::path::PathBuf;

use rustix::process::{Resource, getrlimit};

/// What `ulimit -v` allows, in bytes.
pub fn address_space_limit() -> Option<u64> {
    getrlimit(Resource::As).current
}

/// Where programs keep what they remember from one run to the next.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))
}
