//! The ways in which a command can fail, and the exit status of each.

use std::io::{self, Write};
use std::path::Path;

use crate::fault;
use crate::host::streams;
use crate::internal::InternalError;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// A program was refused or a check found a difference, and the user has been told.
    Refused,
    /// A mistake on the command line or a failed read or write, in one line.
    Usage(String),
    /// The program stopped on a run-time error, with this report.
    Fault(String),
    Internal(InternalError),
    /// Whoever read the output has had enough, as in `apsc eval prog.aps | head -1`.
    OutputClosed,
    /// Ctrl-C, or another signal that asks to stop.
    Interrupted,
    /// The exit status of failures that are already reported.
    Reported(u8),
}

impl Failure {
    /// `cannot ACTION PATH: CAUSE`, where the action is a verb such as "read".
    pub fn file(action: &str, path: &Path, cause: &io::Error) -> Self {
        Self::Usage(format!("cannot {action} {}: {}", quoted(path), plain_cause(cause)))
    }

    /// A failed write to standard output.
    pub fn stdout(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::Usage(format!("cannot write the output: {}", plain_cause(&cause))),
        }
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::OutputClosed => 0,
            Self::Refused => 1,
            Self::Usage(_) => 2,
            Self::Fault(_) => fault::EXIT_STATUS,
            // `EX_SOFTWARE`, which cannot be taken for a verdict on the program.
            Self::Internal(_) => 70,
            Self::Interrupted => 130,
            Self::Reported(status) => *status,
        }
    }

    pub fn report(&self) {
        tell(&self.message());
    }

    fn message(&self) -> String {
        match self {
            Self::Refused | Self::OutputClosed | Self::Interrupted | Self::Reported(_) => {
                String::new()
            }
            Self::Usage(message) => format!("error: {message}\n"),
            Self::Fault(report) => report.clone(),
            Self::Internal(bug) => format!(
                "internal error: {bug}\n\
                 This is a bug in apsc {}, not in your program. Please report it, with the \
                 program and the command.\n",
                env!("CARGO_PKG_VERSION")
            ),
        }
    }
}

impl From<InternalError> for Failure {
    fn from(bug: InternalError) -> Self {
        Self::Internal(bug)
    }
}

/// Works on every item even if some fail, and ends with the gravest exit status.
pub fn for_each<T>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Outcome,
) -> Outcome {
    let failures = items.into_iter().filter_map(|item| work(item).err());
    let gravest = failures.inspect(Failure::report).map(|failure| failure.status()).max();
    gravest.map_or(Ok(()), |status| Err(Failure::Reported(status)))
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = streams::stderr().write_all(text.as_bytes());
}

/// A path as a message shows it: on one line, whatever it holds.
pub fn quoted(path: &Path) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    format!("`{}`", path.to_string_lossy().chars().map(shown).collect::<String>())
}

/// The system's words for an error, without its number.
pub fn plain_cause(cause: &io::Error) -> String {
    let text = match cause.kind() {
        io::ErrorKind::IsADirectory => return "it is a folder".into(),
        io::ErrorKind::NotFound => return "no such file or directory".into(),
        _ => cause.to_string(),
    };
    let mut words =
        text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').chars();
    words.next().into_iter().flat_map(char::to_lowercase).chain(words).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_is_reported_as_a_bug_in_apsc() {
        let bug = crate::host::guard::catch_panic(|| panic!("planted")).unwrap_err();
        let failure = super::Failure::from(bug);
        assert_eq!(failure.status(), 70);
        assert!(failure.message().starts_with("internal error: "));
        assert!(failure.message().contains("This is a bug in apsc"));
    }
}
