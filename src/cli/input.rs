//! Reading source files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::failure::{Failure, Outcome};
use crate::front::Language;
use crate::text::source::MAX_BYTES;

/// Whether a path is `-`, which stands for standard input or standard output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name that messages give a file. Its end tells the front end which language it is in.
pub fn name(path: &Path, language: Option<Language>) -> String {
    match language {
        _ if !is_standard_stream(path) => path.to_string_lossy().into_owned(),
        None | Some(Language::Aps) => "<stdin>".into(),
        Some(language) => format!("<stdin>.{}", extension(language)),
    }
}

/// Reads at most one byte past the size limit: enough for the front end to refuse the source,
/// even if the input has no end.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let limit = MAX_BYTES as u64 + 1;
    let result = if is_standard_stream(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    result.map_err(|cause| Failure::file("read", path, &cause))?;
    Ok(bytes)
}

pub fn extension(language: Language) -> &'static str {
    match language {
        Language::Aps => "aps",
        Language::Exp => "exp",
        Language::Fun => "fun",
    }
}

pub fn is_named_like_source(path: &Path) -> bool {
    path.extension().is_some_and(|end| end == "aps" || end == "exp" || end == "fun")
}
