//! Writing results so that nothing is lost: a file is replaced whole or not at all, and never
//! when it is the source.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome, quoted};
use super::input::is_standard_stream;

/// What a new file may be used for, before the user's `umask` has its say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
}

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::stdout)
}

/// Refuses an output that is the source under any name, or that is named like another source.
pub fn protect_source(output: &Path, source: &Path) -> Outcome {
    let Ok(existing) = fs::metadata(output) else { return Ok(()) };
    if is_standard_stream(output) || !existing.is_file() {
        return Ok(());
    }
    let source =
        if is_standard_stream(source) { stream(io::stdin()) } else { fs::metadata(source) };
    let cause = if source.is_ok_and(|source| is_same_file(&source, &existing)) {
        "it is the source"
    } else if super::input::is_named_like_source(output) {
        "it looks like a source"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(format!("cannot write {}: {cause}; name another with `-o`", quoted(output))))
}

/// Writes a file, or standard output for `-`. A device or a pipe is written to, not replaced.
pub fn write(path: &Path, bytes: &[u8], mode: Mode) -> Outcome {
    let existing = fs::metadata(path).ok();
    let is_stdout = |file| stream(io::stdout()).is_ok_and(|stdout| is_same_file(&stdout, file));
    // Replacing the file behind `/dev/stdout` would lose what else is written there.
    if is_standard_stream(path) || path.starts_with("/dev") && existing.iter().any(is_stdout) {
        return print(bytes);
    }
    match existing {
        Some(special) if !special.is_file() => {
            File::options().write(true).open(path).and_then(|mut file| file.write_all(bytes))
        }
        _ => replace(&follow_links(path), bytes, existing, mode),
    }
    .map_err(|cause| Failure::file("write", path, &cause))
}

fn replace(path: &Path, bytes: &[u8], existing: Option<Metadata>, mode: Mode) -> io::Result<()> {
    if existing.is_some() {
        // Renaming would get round the file's own protection.
        rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?;
    }
    let mut draft = tempfile::Builder::new()
        .prefix(".apsc")
        .permissions(Permissions::from_mode(mode as u32))
        .tempfile_in(path.parent().unwrap_or(path))?;
    draft.as_file_mut().write_all(bytes)?;
    if let (Some(existing), Mode::Data) = (existing, mode) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(path)?;
    Ok(())
}

/// The file that a chain of symbolic links leads to, whether or not it exists yet.
fn follow_links(path: &Path) -> PathBuf {
    const LONGEST_CHAIN: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), next);
    chain.take(LONGEST_CHAIN).last().unwrap_or_default()
}

fn stream(stream: impl AsFd) -> io::Result<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}
