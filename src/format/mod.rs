//! The one layout of source text.
//!
//! A block has one command a line, and anything else stays on its line if it fits. Brackets close
//! on the line of their last token.

mod aps;
pub mod comments;
mod tree;

use pretty::{Arena, DocBuilder};

use crate::diagnostic::Diagnostic;
use crate::front::Language;
use crate::source::Source;
use crate::{fun, syntax};
pub use aps::{program, type_text};
pub use tree::tree;

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

const WIDTH: usize = 80;

/// Deeper code is not indented further, or the text would grow as the square of the nesting.
pub const DEEPEST_INDENT: usize = 48;

/// Formats a source in any of the languages, unless it has a syntax error.
pub fn source(source: &Source) -> Result<String, Diagnostic> {
    Ok(match Language::of(source) {
        Language::Aps => program(&syntax::parse(source)?, source.text()),
        Language::Exp | Language::Fun => fun::format(&fun::parse(source)?, source.text()),
    })
}

/// Lays a document out.
pub fn render(doc: Doc<'_>) -> String {
    doc.1.pretty(WIDTH).to_string()
}
