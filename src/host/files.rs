//! Replacing a file so that a failure leaves the old one.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::system;
pub use super::system::files::{is_device, is_standard_output};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A file that exists keeps its permissions, its owner and its other names.
    Data,
    /// It is always a new file: the old one may be running, and macOS remembers its signature.
    Executable,
}

/// Gives a file new contents, or creates it. A symbolic link is followed.
pub fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let path = follow_links(path);
    let existing = fs::metadata(&path).ok();
    if existing.is_some() {
        // Renaming would get round the file's own protection.
        system::files::check_writable(&path)?;
    }
    let draft = match (existing.filter(|_| mode == Mode::Data), file_beside(&path, mode)) {
        (None, draft) => draft?,
        (Some(old), Ok(draft)) if system::files::take_identity(draft.as_file(), &old) => draft,
        (Some(_), Ok(backup)) => return overwrite(&path, bytes, Some(backup)),
        (Some(_), Err(cause)) if cause.kind() == io::ErrorKind::PermissionDenied => {
            return overwrite(&path, bytes, None);
        }
        (Some(_), Err(cause)) => return Err(cause),
    };
    draft.as_file().write_all(bytes)?;
    draft.persist(path)?;
    Ok(())
}

/// Whether two paths lead to one ordinary file. `None` stands for standard input.
pub fn is_same_file(path: &Path, other: Option<&Path>) -> bool {
    // Opening a pipe would wait for its writer.
    let open = |path: &Path| path.is_file().then(|| same_file::Handle::from_path(path).ok())?;
    let other = other.map_or_else(|| same_file::Handle::stdin().ok(), open);
    other.is_some() && open(path) == other
}

/// Writes into the file itself. The backup holds the old contents meanwhile, and stays on the disk
/// if the process is killed or they cannot be put back.
fn overwrite(path: &Path, bytes: &[u8], backup: Option<NamedTempFile>) -> io::Result<()> {
    let old = fs::read(path)?;
    backup.iter().try_for_each(|backup| backup.as_file().write_all(&old))?;
    let mut file = File::options().write(true).open(path)?;
    let mut set_contents = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)
    };
    let Err(cause) = set_contents(bytes) else { return Ok(()) };
    match (set_contents(&old), backup) {
        (Err(_), Some(backup)) => {
            let (_, kept) = backup.keep()?;
            Err(io::Error::other(format!("the old text is in `{}`: {cause}", kept.display())))
        }
        _ => Err(cause),
    }
}

fn file_beside(path: &Path, mode: Mode) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    if let Some(permissions) = system::files::new_permissions(mode) {
        builder.permissions(permissions);
    }
    builder.prefix(".apsc").tempfile_in(path.parent().unwrap_or(path))
}

/// The file that a chain of symbolic links leads to, whether or not it exists yet.
fn follow_links(path: &Path) -> PathBuf {
    const LONGEST_CHAIN: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), next);
    chain.take(LONGEST_CHAIN).last().unwrap_or_default()
}
