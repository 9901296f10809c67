//! Comments and blank lines, which the syntax tree does not hold.
//!
//! A formatter asks for the gap before each thing that it prints, and gets the comments that came
//! before that thing in the source. Each keeps its place: after the code, or on a line of its own.

use pretty::{Arena, DocAllocator};

use super::Doc;
use crate::text::source::Span;

pub struct Comments<'a> {
    arena: &'a Arena<'a>,
    text: &'a str,
    /// The comments not printed yet.
    pending: &'a [Span],
}

/// What separates two things when no comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Nothing,
    Space,
    /// A space, or a line end if the enclosing group does not fit on one line.
    Line,
    /// A space, or a line end if what comes next does not fit.
    Fill,
    /// A line end, and a blank line too if the source has one.
    NewLine,
    /// The start of the text.
    Start,
}

impl<'a> Comments<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, comments: &'a [Span]) -> Self {
        Self { arena, text, pending: comments }
    }

    /// The gap before the thing that starts at `offset`.
    pub fn before(&mut self, offset: u32, gap: Gap) -> Doc<'a> {
        let comments = self.take_before(offset);
        let doc = self.list(comments, gap);
        doc.append(match (comments.last(), gap) {
            (None, Gap::Nothing | Gap::Start) => self.arena.nil(),
            (None, Gap::Space) => self.arena.space(),
            (None, Gap::Line) => self.arena.line(),
            (None, Gap::Fill) => self.arena.softline(),
            (_, Gap::NewLine | Gap::Start) => self.new_line(offset),
            (Some(&last), _) if self.ends_line(last) => self.arena.hardline(),
            (Some(_), _) => self.arena.space(),
        })
    }

    /// The comments to print before the closing bracket at `offset`, if one of them has a line to
    /// itself. Otherwise they wait until after the bracket, which can then stay on its line.
    pub fn before_closing(&mut self, offset: u32) -> Option<Doc<'a>> {
        let mut comments = self.pending.iter().take_while(|comment| comment.start < offset);
        comments.any(|comment| self.line_ends_before(comment.start) > 0).then(|| {
            let comments = self.take_before(offset);
            self.list(comments, Gap::NewLine)
        })
    }

    /// The comments after the last token, and the final line end.
    pub fn at_end(&mut self) -> Doc<'a> {
        self.list(self.pending, Gap::NewLine).append(self.arena.hardline())
    }

    fn take_before(&mut self, offset: u32) -> &'a [Span] {
        let count = self.pending.iter().take_while(|comment| comment.start < offset).count();
        self.pending.split_off(..count).unwrap_or_default()
    }

    fn list(&self, comments: &[Span], gap: Gap) -> Doc<'a> {
        self.arena.concat(comments.iter().enumerate().map(|(index, &comment)| {
            let follows_line_comment = index > 0 && self.is_line_comment(comments[index - 1]);
            let separator = if index == 0 && gap == Gap::Start {
                self.arena.nil()
            } else if follows_line_comment || self.line_ends_before(comment.start) > 0 {
                self.new_line(comment.start)
            } else {
                self.arena.space()
            };
            separator.append(self.without_width(self.text_of(comment).trim_end()))
        }))
    }

    fn new_line(&self, offset: u32) -> Doc<'a> {
        // The blank line is text, so that it is not indented.
        let blank = (self.line_ends_before(offset) > 1).then(|| self.without_width("\n"));
        self.arena.nil().append(blank).append(self.arena.hardline())
    }

    /// A long comment is no reason to break the code before it.
    fn without_width(&self, text: &'a str) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        pretty::DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }

    fn text_of(&self, comment: Span) -> &'a str {
        &self.text[comment.start as usize..comment.end as usize]
    }

    fn is_line_comment(&self, comment: Span) -> bool {
        self.text_of(comment).starts_with('#')
    }

    fn ends_line(&self, comment: Span) -> bool {
        self.is_line_comment(comment) || line_ends(self.text[comment.end as usize..].chars()) > 0
    }

    fn line_ends_before(&self, offset: u32) -> usize {
        line_ends(self.text.get(..offset as usize).unwrap_or_default().chars().rev())
    }
}

/// How many line ends come before the first visible character.
fn line_ends(text: impl Iterator<Item = char>) -> usize {
    text.take_while(|c| c.is_whitespace()).filter(|&c| c == '\n').count()
}
