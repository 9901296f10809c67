//! Permissions, owners and devices.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::path::Path;

use crate::host::files::Mode;

/// A new file gets those of its folder.
pub fn new_permissions(_: Mode) -> Option<Permissions> {
    None
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    let is_protected = fs::metadata(path)?.permissions().readonly();
    if is_protected { Err(io::ErrorKind::PermissionDenied.into()) } else { Ok(()) }
}

/// A new file can never take the place of an old one: it would lose its access list and its links.
pub fn take_identity(_: &File, _: &Metadata) -> bool {
    false
}

/// Whether a path leads to something that is written to and cannot be replaced, such as `NUL`.
pub fn is_device(path: &Path) -> bool {
    let full = std::path::absolute(path).unwrap_or_default();
    full.to_string_lossy().starts_with(r"\\.\") || path.is_dir()
}

/// No path leads to standard output.
pub fn is_standard_output(_: &Path) -> bool {
    false
}
