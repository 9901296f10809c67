//! Writing results so that nothing is lost: a file is replaced whole or not at all, and never
//! when it is the source.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use similar::TextDiff;

use super::failure::{Failure, Outcome, quoted};
use super::input::{is_named_like_source, is_standard_stream};
pub use crate::host::files::Mode;
use crate::host::{files, streams};

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = streams::stdout().map_err(Failure::stdout)?;
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::stdout)
}

/// Refuses an output that is the source under any name, or that is named like another source.
pub fn protect_source(output: &Path, source: &Path) -> Outcome {
    if is_standard_stream(output) || !output.is_file() {
        return Ok(());
    }
    let cause = if files::is_same_file(output, (!is_standard_stream(source)).then_some(source)) {
        "it is the source"
    } else if is_named_like_source(output) {
        "it looks like a source"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(format!("cannot write {}: {cause}; name another with `-o`", quoted(output))))
}

/// Writes a file, or standard output for `-`. A device or a pipe is written to, not replaced.
pub fn write(path: &Path, bytes: &[u8], mode: Mode) -> Outcome {
    // Replacing the file behind `/dev/stdout` would lose what else is written there.
    if is_standard_stream(path) || files::is_standard_output(path) {
        return print(bytes);
    }
    if files::is_device(path) {
        File::options().write(true).open(path).and_then(|mut file| file.write_all(bytes))
    } else {
        files::replace(path, bytes, mode)
    }
    .map_err(|cause| Failure::file("write", path, &cause))
}

/// The changes to the file called `name`, as a unified diff.
pub fn diff(name: &str, old: &str, new: &str) -> String {
    // Past this time, the diff is still right but may be longer than it has to be.
    let changes = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(old, new);
    let name = name.replace(char::is_control, "?");
    changes.unified_diff().header(&name, &name).to_string()
}
