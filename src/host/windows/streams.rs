//! Standard output and standard error. A console must be told to show colours, which
//! `AutoStream` does. It passes bytes through to anything else.

use std::io::{self, Write};
use std::os::windows::io::AsRawHandle;

use anstream::AutoStream;

/// Standard output. Unlike Rust's own, it fails if the process has none.
pub fn stdout() -> io::Result<impl Write + Send> {
    if io::stdout().as_raw_handle().is_null() {
        return Err(io::Error::other("there is no standard output"));
    }
    Ok(AutoStream::always(io::stdout()))
}

pub fn stderr() -> impl Write {
    AutoStream::always(io::stderr())
}
