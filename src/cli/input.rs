//! Reading source files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome, quoted};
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
    } else if path.is_dir() {
        Err(io::ErrorKind::IsADirectory.into())
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    result.map_err(|cause| unreadable(path, &cause))?;
    Ok(bytes)
}

/// Names the source that was probably meant, when its ending was left out.
fn unreadable(path: &Path, cause: &io::Error) -> Failure {
    match (Failure::file("read", path, cause), source_with_ending(path)) {
        (Failure::Usage(message), Some(meant)) => {
            Failure::Usage(format!("{message}; did you mean {}?", quoted(&meant)))
        }
        (failure, _) => failure,
    }
}

/// The file `prog.aps`, or `prog.fun` or `prog.exp`, for the path `prog` or `prog.exe`.
pub fn source_with_ending(path: &Path) -> Option<PathBuf> {
    let is_executable = path.extension().is_some_and(|end| end == "exe");
    let stem = if is_executable { path.with_extension("") } else { path.to_owned() };
    let languages = [Language::Aps, Language::Fun, Language::Exp].into_iter();
    languages.map(|language| stem.with_added_extension(extension(language))).find(|it| it.is_file())
}

/// Replaces each folder by the sources in it, at any depth and in the order of their names. Hidden
/// files and folders are left out, and links to folders are not followed.
pub fn expand_folders(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let count = files.len();
        if path.is_dir() && !is_standard_stream(path) {
            add_sources(path, &mut files)?;
        } else {
            files.push(path.clone());
        }
        if files.len() == count {
            return Err(Failure::Usage(format!("{} has no .aps, .exp or .fun file", quoted(path))));
        }
    }
    Ok(files)
}

fn add_sources(folder: &Path, files: &mut Vec<PathBuf>) -> Outcome {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|cause| Failure::file("read", folder, &cause))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            add_sources(&path, files)?;
        } else if is_named_like_source(&path) && path.is_file() {
            files.push(path);
        }
    }
    Ok(())
}

pub fn extension(language: Language) -> &'static str {
    match language {
        Language::Aps => "aps",
        Language::Exp => "exp",
        Language::Fun => "fun",
    }
}

pub fn is_named_like_source(path: &Path) -> bool {
    let end = path.extension().unwrap_or_default();
    ["aps", "exp", "fun"].iter().any(|known| end.eq_ignore_ascii_case(known))
}
