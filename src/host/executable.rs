//! A compiled program that can be started, and that leaves nothing behind.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::files::{self, Mode};
use super::process::Ending;
use super::system;

pub struct Executable {
    path: PathBuf,
    /// The path leads somewhere for as long as this is kept.
    storage: Storage,
}

enum Storage {
    #[cfg(target_os = "linux")]
    Memory {
        _file: std::fs::File,
    },
    Disk {
        _folder: TempDir,
    },
}

impl Executable {
    /// Keeps the program off the disk where the system allows that.
    pub fn new(bytes: &[u8]) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Ok(executable) = Self::in_memory(bytes) {
            return Ok(executable);
        }
        Self::on_disk(bytes)
    }

    /// Its name ends in `.exe`, which Windows and Wine need and other systems ignore.
    pub fn on_disk(bytes: &[u8]) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("apsc-").tempdir()?;
        let path = std::path::absolute(folder.path())?.join("program.exe");
        files::replace(&path, bytes, Mode::Executable)?;
        Ok(Self { path, storage: Storage::Disk { _folder: folder } })
    }

    /// Unlike a real file, this one cannot be "busy" because another thread forked while it was
    /// open for writing.
    #[cfg(target_os = "linux")]
    fn in_memory(bytes: &[u8]) -> io::Result<Self> {
        use std::io::Write;
        use std::os::fd::AsRawFd;

        use rustix::fs::{MemfdFlags, memfd_create};

        let mut file = std::fs::File::from(memfd_create("aps", MemfdFlags::CLOEXEC)?);
        file.write_all(bytes)?;
        // An emulator opens the path itself, when `self` no longer means this process.
        let path = std::fs::canonicalize("/proc/self")?.join(format!("fd/{}", file.as_raw_fd()));
        Ok(Self { path, storage: Storage::Memory { _file: file } })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs the program with this process's streams and signals. With no file to remove afterwards,
    /// it takes the place of this process, and the call returns only if it fails.
    pub fn run(self) -> io::Result<Ending> {
        let mut command = Command::new(&self.path);
        match self.storage {
            #[cfg(target_os = "linux")]
            Storage::Memory { .. } => Err(std::os::unix::process::CommandExt::exec(&mut command)),
            Storage::Disk { .. } => {
                system::signals::run_in_foreground(&mut command).map(system::process::ending)
            }
        }
    }
}
