//! All that is known at a marker of the grammar.

use super::{expectation, form};
use crate::front::aps::syntax::{Pair, Rule, span_of};
use crate::text::diagnostic::wording::{self, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::{Source, Span};
use crate::text::token::{Kind, Token};

/// How many tokens past the error a suggested fix may depend on.
const LOOKAHEAD: usize = 400;

pub struct Site<'a> {
    pub source: &'a Source,
    /// The marker for what is missing.
    pub missing: Rule,
    /// The construct that it is missing from.
    pub inside: Rule,
    /// That construct and those around it, innermost last.
    pub path: &'a [Pair<'a>],
    /// The parts of that construct that were read.
    pub parts: &'a [Pair<'a>],
    /// The last token that was read, and the one that could not be. Past either end of the text,
    /// a token is empty.
    pub previous: Token<'a>,
    pub found: Token<'a>,
    /// All the tokens of the text, and the index of `found` among them.
    pub tokens: &'a [Token<'a>],
    pub index: usize,
    /// `found` and what follows it.
    pub ahead: &'a [Token<'a>],
}

impl<'a> Site<'a> {
    pub fn new(
        source: &'a Source,
        tokens: &'a [Token<'a>],
        index: usize,
        marker: &Pair<'a>,
        path: &'a [Pair<'a>],
        parts: &'a [Pair<'a>],
    ) -> Option<Self> {
        let previous = tokens[..index].last().copied().unwrap_or(empty_token(0));
        let ahead = &tokens[index..tokens.len().min(index + LOOKAHEAD)];
        let found = ahead.first().copied().unwrap_or(empty_token(previous.span.end));
        // These markers differ only in how the grammar goes on after them.
        let missing = match marker.as_rule() {
            Rule::missing_semicolon | Rule::extra_text => Rule::missing_block_end,
            Rule::omitted_type => Rule::missing_type,
            other => other,
        };
        let inside = path.last()?.as_rule();
        Some(Self { source, missing, inside, path, parts, previous, found, tokens, index, ahead })
    }

    /// The token that comes `distance` before the one found.
    pub fn back(&self, distance: usize) -> Token<'a> {
        self.index.checked_sub(distance).map_or(empty_token(0), |index| self.tokens[index])
    }

    /// From the token found to the end of the text.
    pub fn rest(&self) -> Span {
        Span::new(self.found.span.range().start, self.source.text().len())
    }

    /// Whether a whole command was read, and the token found cannot follow it.
    pub fn missing_from_block(&self) -> bool {
        self.missing == Rule::missing_block_end
    }

    pub fn unused_name(&self, wanted: &str) -> String {
        wording::unused_name(self.source.text(), wanted)
    }

    /// The token that comes `distance` after the one found.
    pub fn peek(&self, distance: usize) -> Token<'a> {
        self.ahead.get(distance).copied().unwrap_or(empty_token(self.source.text().len() as u32))
    }

    /// The rule of the construct that is `levels` outside the one being read.
    pub fn outer(&self, levels: usize) -> Option<Rule> {
        self.path.iter().rev().nth(levels).map(Pair::as_rule)
    }

    /// The first character of the construct that is `levels` outside the one being read.
    pub fn opening(&self, levels: usize) -> Span {
        let construct = self.path.iter().rev().nth(levels);
        construct.map_or(self.found.span, |it| span_of(it).first(it.as_str().ceil_char_boundary(1)))
    }

    /// The place just after the last token that was read.
    pub fn gap(&self) -> Span {
        Span::at(self.previous.span.end)
    }

    /// The token found, with the spaces between it and the next.
    pub fn found_and_spaces(&self) -> Span {
        let next = Span::at(self.peek(1).span.start);
        let spaced = self.found.span.to(next);
        if self.source.slice(spaced).trim_end() == self.found.text {
            spaced
        } else {
            self.found.span
        }
    }

    /// The tokens from the one found to the end of the phrase: they stop at a separator, a
    /// command, a block, or a bracket that they did not open.
    pub fn phrase(&self) -> &[Token<'a>] {
        let mut depth = 0;
        let length = (0..self.ahead.len()).take_while(|&index| {
            match self.peek(index).text {
                "[" if self.peek(index + 1).starts_command() => return false,
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                ";" => return false,
                _ if index > 0 && self.peek(index).starts_command() => return false,
                _ => {}
            }
            depth >= 0
        });
        &self.ahead[..length.count()]
    }

    /// From `start` to the end of the phrase.
    pub fn phrase_from(&self, start: Span) -> Span {
        start.to(self.phrase().last().unwrap_or(&self.found).span)
    }

    /// The distance to what follows the command that starts `distance` ahead, blocks included.
    pub fn end_of_command(&self, distance: usize) -> usize {
        let mut depth = 0;
        let rest = self.ahead.iter().skip(distance + 1).take_while(|token| {
            depth += super::phrases::nesting(token);
            depth > 0 || (depth == 0 && token.text != ";" && !token.starts_command())
        });
        distance + 1 + rest.count()
    }

    /// The text of the tokens from `start` ahead to just before `end`.
    pub fn span_ahead(&self, start: usize, end: usize) -> Span {
        self.peek(start).span.to(self.peek(end - 1).span)
    }

    /// The column of the token `distance` ahead, if it is the first of its line.
    pub fn indentation(&self, distance: usize) -> Option<u32> {
        let before = if distance == 0 { self.previous } else { self.peek(distance - 1) };
        let position = self.source.position(self.peek(distance).span.start);
        (self.source.position(before.span.start).line < position.line).then_some(position.column)
    }

    /// The bracket that closes the innermost one open before the token `distance` ahead.
    pub fn closing(&self, distance: usize) -> Option<Token<'a>> {
        let mut depth = 0;
        self.ahead.iter().skip(distance).copied().find(|token| {
            depth += i32::from(matches!(token.text, "(" | "["));
            depth -= i32::from(matches!(token.text, ")" | "]"));
            depth < 0
        })
    }

    /// An error on the token found.
    pub fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.found.span, message)
    }

    /// An error that says what was expected, and how the construct is written.
    pub fn expected(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        let expected = expectation(self.missing).unwrap_or_default();
        let error = self.error(code, message).label(format!("expected {expected}"));
        form(self.inside).into_iter().fold(error, Diagnostic::help)
    }

    /// The error to give when nothing better is known.
    pub fn unexpected(&self, code: Code) -> Diagnostic {
        let expected = expectation(self.missing).unwrap_or_default();
        let found = match self.found.text {
            "" => "the end of the text".to_owned(),
            text => quote(text),
        };
        self.expected(code, format!("expected {expected}, found {found}"))
    }
}

fn empty_token(offset: u32) -> Token<'static> {
    Token { kind: Kind::Symbol, text: "", span: Span::at(offset) }
}
