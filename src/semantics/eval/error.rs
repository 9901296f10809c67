//! A run-time error as data, and the report that shows it.
//!
//! The report is the compiled program's, to the byte: `runtime/fault.rs` gives its form.

use std::fmt::{self, Display, Write as _};
use std::io;

use crate::fault::{Fault, INNERMOST_CALLS_SHOWN};
use crate::text::source::{Source, Span};

/// Why a program did not run to its end.
#[derive(Debug)]
pub enum Stop {
    Error(RuntimeError),
    Output(io::Error),
    /// It read an unset cell or made an integer past 30 bits, on which implementations may differ.
    OutsideCourse,
    /// The user asked it to stop.
    Interrupted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuntimeError {
    pub fault: Fault,
    /// The operation that failed. Running out of stack or of memory has none.
    pub span: Option<Span>,
    pub details: Option<String>,
    /// The unfinished calls, innermost first. A long list keeps only its two ends.
    pub calls: Vec<Call>,
    /// How many calls are left out of the list.
    pub hidden_calls: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// Where the call starts in the source.
    pub offset: u32,
    /// The callee as the call writes it, if that is a name.
    pub callee: Option<String>,
}

impl RuntimeError {
    /// All that the compiled program writes to standard error.
    pub fn report(&self, source: &Source) -> String {
        self.report_with(source.name(), |offset| (source, offset))
    }

    /// The report for a program that is made of several sources. `locate` gives the source that an
    /// offset falls in, and the offset within it. An error with no position starts with `name`.
    pub fn report_with<'s>(&self, name: &str, locate: impl Fn(u32) -> (&'s Source, u32)) -> String {
        let place = |offset| {
            let (source, offset) = locate(offset);
            let position = source.position(offset);
            format!("{}:{}:{}", source.name(), position.line, position.column)
        };
        let origin = self.span.map_or_else(|| name.to_owned(), |span| place(span.start));
        let mut report = format!("{origin}: run-time error: {self}\n");
        for (index, Call { offset, callee }) in self.calls.iter().enumerate() {
            if index == INNERMOST_CALLS_SHOWN && self.hidden_calls > 0 {
                let _ = writeln!(report, "  ... {} more calls ...", self.hidden_calls);
            }
            let callee = callee.as_ref().map(|name| format!(" of `{name}`")).unwrap_or_default();
            let _ = writeln!(report, "  in the call{callee} at {}", place(*offset));
        }
        report
    }
}

impl Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error(error) => error.fmt(f),
            Self::Output(error) => error.fmt(f),
            Self::OutsideCourse => f.write_str("the course does not define this"),
            Self::Interrupted => f.write_str("interrupted"),
        }
    }
}

/// `KIND[: DETAILS]`
impl Display for RuntimeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.fault.kind())?;
        self.details.iter().try_for_each(|details| write!(f, ": {details}"))
    }
}
