//! Permissions, owners and devices.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use crate::host::files::Mode;

/// The user's `umask` is then taken away from these.
pub fn new_permissions(mode: Mode) -> Option<Permissions> {
    Some(Permissions::from_mode(if mode == Mode::Executable { 0o777 } else { 0o666 }))
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

/// Gives a new file the owner and the permissions of an old one. Tells whether it can then take
/// that file's place with nothing lost.
pub fn take_identity(new: &File, old: &Metadata) -> bool {
    let has_owner = fchown(new, Some(old.uid()), Some(old.gid())).is_ok();
    new.set_permissions(old.permissions()).is_ok() && has_owner && old.nlink() == 1
}

/// Whether a path leads to something that is written to and cannot be replaced, such as a pipe.
pub fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// Whether a path is `/dev/stdout`, or another of its names.
pub fn is_standard_output(path: &Path) -> bool {
    let identity = |file: Metadata| (file.dev(), file.ino());
    let stdout = || File::from(io::stdout().as_fd().try_clone_to_owned()?).metadata();
    path.starts_with("/dev")
        && fs::metadata(path).is_ok_and(|file| stdout().ok().map(identity) == Some(identity(file)))
}
