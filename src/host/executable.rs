//! A compiled program that can be started without ever being on a disk.
//!
//! There is nothing to clean up after it, and unlike a real file it cannot be "busy" because
//! another thread forked while it was open for writing.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

pub struct Executable {
    path: PathBuf,
    /// The path leads somewhere for as long as this is open.
    _file: File,
}

impl Executable {
    pub fn new(bytes: &[u8]) -> io::Result<Self> {
        let mut file = file_in_memory()?;
        file.write_all(bytes)?;
        // An emulator opens the path itself, when `self` no longer means this process.
        let path = fs::canonicalize("/proc/self")?.join(format!("fd/{}", file.as_raw_fd()));
        Ok(Self { path, _file: file })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

#[cfg(target_os = "linux")]
fn file_in_memory() -> io::Result<File> {
    Ok(rustix::fs::memfd_create("aps", rustix::fs::MemfdFlags::CLOEXEC)?.into())
}

#[cfg(not(target_os = "linux"))]
fn file_in_memory() -> io::Result<File> {
    Err(io::Error::other("apsc's executables run on Linux only"))
}
