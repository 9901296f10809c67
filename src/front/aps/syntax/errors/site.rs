//! All that is known at the point where the grammar gave up.

use super::{expectation, form};
use crate::front::aps::syntax::{Pair, Rule, code_tokens, span_of};
use crate::text::diagnostic::wording::quote;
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
    pub path: Vec<Pair<'a>>,
    /// The parts of that construct that were read.
    pub parts: Vec<Pair<'a>>,
    /// The last token that was read, and the one that could not be. Past either end of the text,
    /// a token is empty.
    pub previous: Token<'a>,
    pub found: Token<'a>,
    /// `found` and what follows it.
    ahead: Vec<Token<'a>>,
}

impl<'a> Site<'a> {
    pub fn find(source: &'a Source, root: &Pair<'a>) -> Option<Self> {
        // A marker swallows the rest of the text, so all that holds one reaches the end.
        let reaches_end = |pair: &Pair<'_>| pair.as_span().end() == source.text().len();
        let mut path = Vec::new();
        let mut marker = root.clone();
        while expectation(marker.as_rule()).is_none() {
            let mut children = marker.clone().into_inner();
            path.push(marker);
            marker = children.find(|child| reaches_end(child) && ends_in_marker(child))?;
        }
        let construct = path.last()?;
        let is_read = |pair: &Pair<'_>| expectation(pair.as_rule()).is_none();
        let offset = span_of(&marker).start;
        let parts = construct.clone().into_inner().take_while(is_read).collect();
        let mut tokens = code_tokens(source.text()).peekable();
        let read = std::iter::from_fn(|| tokens.next_if(|token| token.span.start < offset));
        let previous = read.last().unwrap_or(empty_token(0));
        let ahead: Vec<_> = tokens.take(LOOKAHEAD).collect();
        let found = ahead.first().copied().unwrap_or(empty_token(previous.span.end));
        let (missing, inside) = (marker.as_rule(), construct.as_rule());
        Some(Self { source, missing, inside, path, parts, previous, found, ahead })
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
        self.path.iter().rev().nth(levels).map_or(self.found.span, |pair| span_of(pair).first(1))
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

/// Whether the pair is a marker or its last part is, which is so of all that holds one.
fn ends_in_marker(pair: &Pair<'_>) -> bool {
    let last_parts =
        std::iter::successors(Some(pair.clone()), |it| it.clone().into_inner().next_back());
    last_parts.last().is_some_and(|last| expectation(last.as_rule()).is_some())
}

fn empty_token(offset: u32) -> Token<'static> {
    Token { kind: Kind::Symbol, text: "", span: Span::at(offset) }
}
