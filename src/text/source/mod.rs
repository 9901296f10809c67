//! Source text, and positions in it. Every stage works with byte offsets into one decoded text;
//! lines and columns are worked out only when a person is to see them.

mod encoding;
mod lines;

use std::ops::Range;
use std::sync::OnceLock;

use encoding::Encoding;
use lines::LineIndex;

/// The most bytes that a source file may hold.
pub const MAX_BYTES: usize = 8 << 20;

/// A program's text, with the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// How many bytes it had before decoding, which is what [`MAX_BYTES`] limits.
    size: usize,
    encoding: Encoding,
    line_end: &'static str,
    lines: OnceLock<LineIndex>,
}

/// A range of bytes in a [`Source`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    /// Takes text that is already decoded, whatever its line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        let size = text.len();
        let line_end = encoding::first_line_end(&text);
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let (encoding, lines) = (Encoding::Utf8 { marked: false }, OnceLock::new());
        Self { name: name.into(), text, size, encoding, line_end, lines }
    }

    /// Reads the bytes of a file, whatever its encoding and its line ends.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        // What lies past the limit is never looked at: the size alone refuses the file.
        let within_limit = &bytes[..bytes.len().min(MAX_BYTES)];
        let encoding = Encoding::detect(within_limit);
        Self { size: bytes.len(), encoding, ..Self::new(name, encoding.decode(within_limit)) }
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with `\n` for every line end.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes that save `text` the way this source was saved: same encoding, same line ends.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(&self.with_line_ends(text))
    }

    /// `text` with the line ends that this source had.
    pub(crate) fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.line_end)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.size > MAX_BYTES
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Takes logarithmic time, however long the line.
    pub(crate) fn position(&self, offset: u32) -> Position {
        self.lines().position(&self.text, offset)
    }

    /// The line of that number, without its line end. Past the last, the end of the text.
    pub(crate) fn line(&self, number: u32) -> Span {
        self.lines().line(&self.text, number)
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The first `length` bytes.
    pub fn first(self, length: usize) -> Self {
        Self { start: self.start, end: self.end.min(self.start + length as u32) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
