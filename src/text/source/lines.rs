//! The index that turns a byte offset into a line and a column.

use super::{Position, Span};

/// Characters are counted ahead in chunks of this many bytes, so that finding a column never
/// walks a whole line: a generated program may be one line of several megabytes.
const CHUNK: usize = 128;

#[derive(Clone, Debug)]
pub struct LineIndex {
    line_starts: Vec<u32>,
    characters_before_chunk: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(offset, _)| offset as u32 + 1));
        let mut characters_before_chunk = vec![0];
        let mut total = 0;
        for chunk in text.as_bytes().chunks(CHUNK) {
            total += count_characters(chunk);
            characters_before_chunk.push(total);
        }
        Self { line_starts, characters_before_chunk }
    }

    pub fn position(&self, text: &str, offset: u32) -> Position {
        let offset = offset.min(text.len() as u32);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = |offset: u32| {
            let chunk = offset as usize / CHUNK;
            self.characters_before_chunk[chunk]
                + count_characters(&text.as_bytes()[chunk * CHUNK..offset as usize])
        };
        let column = before(offset) - before(self.line_starts[line - 1]) + 1;
        Position { line: line as u32, column }
    }

    pub fn line(&self, text: &str, number: u32) -> Span {
        let length = text.len() as u32;
        let index = number.saturating_sub(1) as usize;
        Span {
            start: self.line_starts.get(index).copied().unwrap_or(length),
            end: self.line_starts.get(index + 1).map_or(length, |next| next - 1),
        }
    }
}

/// Every character has exactly one byte that is not of the form `10xxxxxx`.
fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}
