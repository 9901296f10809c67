//! Standard output and standard error.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;

/// Standard output, with no buffer. Unlike Rust's own, it fails if the stream is closed.
pub fn stdout() -> io::Result<impl Write + Send> {
    Ok(File::from(io::stdout().as_fd().try_clone_to_owned()?))
}

pub fn stderr() -> impl Write {
    io::stderr()
}
