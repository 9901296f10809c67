//! Fixes, and the edits of a text that they are made of.

use super::Diagnostic;
use crate::text::source::Span;

/// One way to fix a mistake. Its edits are in order and do not overlap.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    pub status: Status,
    /// Whether it may need others of its kind, for the errors that it brings to light.
    pub is_chained: bool,
    /// What the mistake turns out to be if this fix works, when that is not what was reported.
    pub cause: Option<Box<Diagnostic>>,
}

/// A fix is only proposed where the mistake is found. It is shown once it has been tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The first proposal that works is offered.
    Proposed,
    /// A guess is offered if it is the only one that works.
    Guessed,
    /// It is offered only if another error goes away with this one, and so confirms it.
    Unconfirmed,
    Verified,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

impl Fix {
    pub fn new(
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, impl Into<String>)>,
    ) -> Self {
        let edits = edits.into_iter().map(|(span, with)| Edit { span, replacement: with.into() });
        let mut edits: Vec<_> = edits.collect();
        edits.sort_by_key(|edit| edit.span);
        Self {
            title: title.into(),
            edits,
            status: Status::Proposed,
            is_chained: false,
            cause: None,
        }
    }
}

/// The text after the edits; `None` if they overlap or do not fit the text.
pub fn apply(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        edited.extend([text.get(copied..edit.span.range().start)?, &edit.replacement]);
        copied = edit.span.range().end;
    }
    Some(edited + text.get(copied..)?)
}

/// A part of a text that edits leave as it is.
#[derive(Clone, Copy)]
struct Unchanged {
    old_start: usize,
    new_start: usize,
    length: usize,
}

/// The parts before, between and after the edits. The last has no end.
fn unchanged(edits: &[Edit]) -> Vec<Unchanged> {
    let mut parts = Vec::new();
    let (mut old_start, mut new_start) = (0, 0);
    for edit in edits {
        let length = edit.span.range().start - old_start;
        parts.push(Unchanged { old_start, new_start, length });
        old_start = edit.span.range().end;
        new_start += length + edit.replacement.len();
    }
    parts.push(Unchanged { old_start, new_start, length: usize::MAX / 2 });
    parts
}

/// Where an offset of the edited text was before. In a replacement, that is the start of the edit.
pub fn offset_before(edits: &[Edit], offset: u32) -> u32 {
    let parts = unchanged(edits);
    let part = parts[parts.partition_point(|part| part.new_start <= offset as usize) - 1];
    (part.old_start + part.length.min(offset as usize - part.new_start)) as u32
}

/// Where the replacements are in the edited text.
pub fn edited_spans(edits: &[Edit]) -> Vec<Span> {
    let between = |two: &[Unchanged]| Span::new(two[0].new_start + two[0].length, two[1].new_start);
    unchanged(edits).windows(2).map(between).collect()
}

/// The edits that do `first` and then `second`, given the text that results from both.
pub fn compose(first: &[Edit], second: &[Edit], result: &str) -> Vec<Edit> {
    let (first, second) = (unchanged(first), unchanged(second));
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    let mut edits = Vec::new();
    // Where the last part that both leave unchanged ends, in the original text and in the result.
    let (mut old_end, mut new_end) = (0, 0);
    while let (Some(&one), Some(&two)) = (first.peek(), second.peek()) {
        let (one_end, two_end) = (one.new_start + one.length, two.old_start + two.length);
        let (start, end) = (one.new_start.max(two.old_start), one_end.min(two_end));
        if start < end {
            let old_start = one.old_start + (start - one.new_start);
            let new_start = two.new_start + (start - two.old_start);
            if (old_end, new_end) != (old_start, new_start) {
                let replacement = result[new_end..new_start].to_owned();
                edits.push(Edit { span: Span::new(old_end, old_start), replacement });
            }
            (old_end, new_end) = (old_start + (end - start), new_start + (end - start));
        }
        if one_end < two_end {
            first.next()
        } else {
            second.next()
        };
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_edits(random: &mut fastrand::Rng, length: usize) -> Vec<Edit> {
        let mut ends: Vec<_> =
            (0..2 * random.usize(..4)).map(|_| random.usize(..=length)).collect();
        ends.sort_unstable();
        let edit = |ends: &[usize]| Edit {
            span: Span::new(ends[0], ends[1]),
            replacement: (0..random.usize(..3)).map(|_| random.uppercase()).collect(),
        };
        ends.chunks(2).map(edit).collect()
    }

    #[test]
    fn composed_edits_do_what_the_two_do_in_turn() {
        let (text, random) = ("abcdefgh", &mut fastrand::Rng::with_seed(1));
        for _ in 0..2000 {
            let first = random_edits(random, text.len());
            let middle = apply(text, &first).unwrap();
            let second = random_edits(random, middle.len());
            let result = apply(&middle, &second).unwrap();
            assert_eq!(apply(text, &compose(&first, &second, &result)).unwrap(), result);
        }
    }
}
