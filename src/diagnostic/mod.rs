//! What apsc says about a program.

use crate::source::{Source, Span};

/// An error or a warning about a program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) message: String,
    pub(crate) span: Span,
}

impl Diagnostic {
    /// Whether this refuses the program; if not, it is a warning.
    pub fn is_error(&self) -> bool {
        true
    }

    /// The text for a person, with ANSI colours if `colour` is set.
    pub fn render(&self, source: &Source, _colour: bool) -> String {
        format!("{}:{}: {}\n", source.name(), source.position(self.span.start).line, self.message)
    }

    /// One line of JSON.
    pub fn to_json(&self, _source: &Source) -> String {
        unimplemented!()
    }
}
