//! Comments and blank lines, which the syntax tree does not hold.
//!
//! A formatter prints the tokens of the source in order, and this follows it through the source.
//! Before each token the formatter asks for the gap, and gets the comments that were written there.
//! Each stays with what it was written about:
//!
//! ```text
//! SET x 1;   # A trailing comment stays at the end of the line of the token before it.
//! # A comment on its own line stays there.
//! CALL p (* A leading comment stays just before the next token: *) x
//! ```
//!
//! The only tokens that a comment ever crosses are closing ones, which move up in front of a
//! trailing comment so that they need no line of their own.

use pretty::{Arena, DocAllocator};

use super::Doc;
use crate::text::source::Span;
use crate::text::token::is_space;

/// The tokens that end something.
const CLOSERS: [char; 4] = [')', ']', ';', ','];

pub struct Comments<'a> {
    arena: &'a Arena<'a>,
    text: &'a str,
    /// The language's tokens that stand between two things, and so have no leading comment.
    infixes: &'static [&'static str],
    /// How far the source has been printed.
    cursor: usize,
    /// The comments after the cursor.
    pending: &'a [Span],
    /// Trailing comments that wait for closing tokens to be printed first.
    delayed: &'a [Span],
}

/// What separates two tokens when no comment ends the line.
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
    pub fn new(
        arena: &'a Arena<'a>,
        text: &'a str,
        comments: &'a [Span],
        infixes: &'static [&'static str],
    ) -> Self {
        Self { arena, text, infixes, cursor: 0, pending: comments, delayed: &[] }
    }

    /// Prints the next token, after its gap.
    pub fn token(&mut self, gap: Gap, text: &'a str) -> Doc<'a> {
        self.gap(gap) + self.word(text)
    }

    /// Prints the token at the cursor. The source may spell it as another single character.
    pub fn word(&mut self, text: &'a str) -> Doc<'a> {
        let rest = self.rest(self.cursor);
        let other_spelling = rest.chars().next().map_or(0, char::len_utf8);
        self.cursor += if rest.starts_with(text) { text.len() } else { other_spelling };
        self.arena.text(text)
    }

    /// Moves past a token that the caller prints in its own way.
    pub fn skip(&mut self, token: Span) {
        self.cursor = token.end as usize;
    }

    /// The gap before the next token. Asking again gives no comment twice.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        self.gap_before(self.next_token(&[]), gap)
    }

    /// The gap before the token at `offset`. Any tokens on the way are brackets that are dropped.
    pub fn gap_before(&mut self, offset: usize, gap: Gap) -> Doc<'a> {
        let start = std::mem::replace(&mut self.cursor, offset);
        let comments = self.pending.split_off(..self.count_before(offset)).unwrap_or_default();
        let is_closing = self.rest(offset).starts_with(CLOSERS);
        if is_closing && (comments.is_empty() || self.delay(start, comments, offset)) {
            return self.separator(gap, "");
        }
        let (others, leading) = comments.split_at(self.count_not_leading(comments, offset));
        let end_of_others = others.last().map_or(start, |last| last.range().end);
        let space = self.between(end_of_others, leading.first().map_or(offset, start_of));
        let ends_line = !self.delayed.is_empty()
            || !self.share_line_with(start, others)
            || (!others.is_empty() && (space.contains('\n') || self.starts_something(offset)));
        let separator = match gap {
            Gap::Start if !others.is_empty() => self.new_line(space),
            Gap::NewLine => self.new_line(space),
            _ if ends_line => self.arena.hardline(),
            _ => self.separator(gap, space),
        };
        let leading = leading.iter().map(|&comment| self.comment(comment) + " ");
        let leading = self.arena.concat(leading);
        self.list(start, others, gap) + separator + leading
    }

    /// The comments after the last token, and the final line end.
    pub fn at_end(&mut self) -> Doc<'a> {
        self.list(self.cursor, self.pending, Gap::NewLine) + self.arena.hardline()
    }

    /// Whether a comment ends a line before the token at `offset`.
    pub fn breaks_line_before(&self, offset: usize) -> bool {
        self.count_not_leading(&self.pending[..self.count_before(offset)], offset) > 0
    }

    /// Where the next token is, not counting those in `dropped`.
    pub fn next_token(&self, dropped: &[char]) -> usize {
        self.token_from(self.cursor, dropped)
    }

    /// Where the first token from `offset` on is, not counting those in `dropped`.
    pub fn token_from(&self, mut offset: usize, dropped: &[char]) -> usize {
        let mut comments = self.pending[self.count_before(offset)..].iter().peekable();
        loop {
            let end = comments.peek().map_or(self.text.len(), |&comment| start_of(comment));
            let rest = self.between(offset, end);
            offset += rest.len();
            offset -= rest.trim_start_matches(|it| is_space(it) || dropped.contains(&it)).len();
            match comments.next_if(|&comment| start_of(comment) == offset) {
                Some(comment) => offset = comment.range().end,
                None => return offset,
            }
        }
    }

    /// Where the opening bracket just before `offset` is, if there is one that is not printed yet.
    pub fn bracket_before(&self, mut offset: usize) -> Option<usize> {
        for comment in self.pending[..self.count_before(offset)].iter().rev() {
            if !self.between(comment.range().end, offset).chars().all(is_space) {
                break;
            }
            offset = start_of(comment);
        }
        let before = self.between(self.cursor, offset).trim_end_matches(is_space);
        before.ends_with(['(', '[']).then(|| self.cursor + before.len() - 1)
    }

    /// Lets the closing tokens at `offset` go before trailing comments, unless these would then
    /// share their line with the comment that follows the tokens.
    fn delay(&mut self, start: usize, comments: &'a [Span], offset: usize) -> bool {
        let end = comments.last().map_or(start, |last| last.range().end);
        let are_trailing =
            self.share_line_with(start, comments) && self.between(end, offset).contains('\n');
        let can_wait = are_trailing && self.delayed.is_empty() && !self.has_trailing(offset);
        if can_wait {
            self.delayed = comments;
        }
        can_wait
    }

    /// Whether all these comments start on the line of the token that ends at `start`.
    fn share_line_with(&self, start: usize, comments: &[Span]) -> bool {
        let mut all_but_last = comments.iter().rev().skip(1);
        !self.spaces(start, comments).any(starts_line)
            && !all_but_last.any(|it| self.is_line_comment(it))
    }

    /// Whether the run of closing tokens at `offset` has a trailing comment of its own.
    fn has_trailing(&self, offset: usize) -> bool {
        let rest = self.rest(offset);
        let run = rest.len() - rest.trim_start_matches(|it| is_space(it) || is_closer(it)).len();
        self.pending.first().map(start_of) == Some(offset + run)
            && !starts_line(&rest[..run])
            && self.breaks_line_before(self.token_from(offset + run, &[]))
    }

    /// How many of the comments before the token at `offset` do not lead it. Those that do are
    /// on its line, with no closing token in between.
    fn count_not_leading(&self, comments: &[Span], mut offset: usize) -> usize {
        if !self.starts_something(offset) {
            return comments.len();
        }
        let leading = comments.iter().rev().take_while(|&comment| {
            let space = self.between(comment.range().end, offset);
            offset = start_of(comment);
            !space.contains(|it| it == '\n' || is_closer(it))
        });
        comments.len() - leading.count()
    }

    fn starts_something(&self, offset: usize) -> bool {
        let rest = self.rest(offset);
        let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '_' || it == '\'';
        let is_here = |infix: &&str| {
            let after = rest.strip_prefix(infix);
            after.is_some_and(|it| !(infix.ends_with(is_in_word) && it.starts_with(is_in_word)))
        };
        !(rest.is_empty() || rest.starts_with(CLOSERS) || self.infixes.iter().any(is_here))
    }

    /// Prints the delayed comments, then those that follow `start`, each on the line that it had.
    fn list(&mut self, start: usize, comments: &[Span], gap: Gap) -> Doc<'a> {
        let delayed = std::mem::take(&mut self.delayed);
        let mut doc =
            self.arena.concat(delayed.iter().map(|&it| self.arena.space() + self.comment(it)));
        let mut previous = delayed.last();
        for (comment, space) in comments.iter().zip(self.spaces(start, comments)) {
            let is_line_taken = previous.is_some_and(|it| self.is_line_comment(it));
            doc += match previous.replace(comment) {
                None if gap == Gap::Start => self.arena.nil(),
                _ if is_line_taken || starts_line(space) => self.new_line(space),
                _ => self.arena.space(),
            };
            doc += self.comment(*comment);
        }
        doc
    }

    fn separator(&self, gap: Gap, space: &str) -> Doc<'a> {
        match gap {
            Gap::Nothing | Gap::Start => self.arena.nil(),
            Gap::Space => self.arena.space(),
            Gap::Line => self.arena.line(),
            Gap::Fill => self.arena.softline(),
            Gap::NewLine => self.new_line(space),
        }
    }

    /// A line end, and a blank line if `space` has one.
    fn new_line(&self, space: &str) -> Doc<'a> {
        let mut whole_lines = space.split_inclusive('\n').skip(1).filter(|it| it.ends_with('\n'));
        let has_blank_line = whole_lines.any(|line| line.chars().all(is_space));
        // The blank line is text, so that it is not indented.
        self.arena.nil() + has_blank_line.then(|| self.without_width("\n")) + self.arena.hardline()
    }

    fn comment(&self, comment: Span) -> Doc<'a> {
        self.without_width(self.between(start_of(&comment), comment.range().end).trim_end())
    }

    fn is_line_comment(&self, comment: &Span) -> bool {
        self.rest(start_of(comment)).starts_with('#')
    }

    /// A long comment is no reason to break the code around it.
    fn without_width(&self, text: &'a str) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        pretty::DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }

    /// The text before each of the comments that follow `start`.
    fn spaces(&self, start: usize, comments: &[Span]) -> impl Iterator<Item = &'a str> {
        let ends = std::iter::once(start).chain(comments.iter().map(|it| it.range().end));
        ends.zip(comments).map(|(end, comment)| self.between(end, start_of(comment)))
    }

    fn count_before(&self, offset: usize) -> usize {
        self.pending.partition_point(|comment| start_of(comment) < offset)
    }

    /// A generated program has no text, so any range may be missing.
    fn between(&self, start: usize, end: usize) -> &'a str {
        self.text.get(start..end).unwrap_or_default()
    }

    fn rest(&self, offset: usize) -> &'a str {
        self.between(offset, self.text.len())
    }
}

fn start_of(comment: &Span) -> usize {
    comment.start as usize
}

fn is_closer(character: char) -> bool {
    CLOSERS.contains(&character)
}

/// Whether what follows `space` is the first thing on its line. A closing token that is dropped
/// counts as a thing.
fn starts_line(space: &str) -> bool {
    space.rsplit(CLOSERS).next().is_some_and(|last| last.contains('\n'))
}
