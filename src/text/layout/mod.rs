//! What the formatters of both languages share: the width of a line, and comments.

pub mod comments;

use pretty::{Arena, DocBuilder};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

const WIDTH: usize = 80;

/// Deeper code is not indented further, or the text would grow as the square of the nesting.
pub const MAX_INDENT: usize = 48;

/// Lays a document out.
pub fn render(doc: Doc<'_>) -> String {
    doc.1.pretty(WIDTH).to_string()
}
