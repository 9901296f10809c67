//! Which markers of the grammar are errors of their own, and which are only echoes of an earlier one.
//!
//! After an error, the parser is trusted again from the next declaration. If the error was inside a
//! bracket and all brackets match, it is also trusted inside the later brackets.

use super::errors::{self, Site, is_marker};
use super::{Pair, Rule, code_tokens, span_of};
use crate::text::diagnostic::{self, Diagnostic, MAX_ERRORS};
use crate::text::lexical;
use crate::text::source::Source;
use crate::text::token::Token;

pub fn find_errors(source: &Source, root: &Pair<'_>) -> Vec<Diagnostic> {
    if !root.clone().into_inner().flatten().any(|pair| is_marker(pair.as_rule())) {
        return Vec::new();
    }
    let tokens: Vec<_> = code_tokens(source.text()).collect();
    let unbalanced = lexical::unbalanced_bracket(tokens.iter().copied());
    let (errors, error_count) = (Vec::new(), 0);
    let mut walk =
        Walk { source, tokens: &tokens, unbalanced, state: State::Trusted, errors, error_count };
    walk.construct(root);
    diagnostic::sort_and_count_hidden(walk.errors, walk.error_count, "more syntax error")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Trusted,
    /// The last error was in a bracket that is now closed.
    AfterBracket,
    Lost,
}

struct Walk<'a> {
    source: &'a Source,
    tokens: &'a [Token<'a>],
    /// The error for the first bracket that has no match.
    unbalanced: Option<Diagnostic>,
    state: State,
    errors: Vec<Diagnostic>,
    error_count: usize,
}

impl Walk<'_> {
    fn construct(&mut self, pair: &Pair<'_>) {
        let (rule, state_before) = (pair.as_rule(), self.state);
        if rule == Rule::brackets && self.state == State::AfterBracket {
            self.state = State::Trusted;
        }
        for part in pair.clone().into_inner() {
            if is_marker(part.as_rule()) {
                self.marker(&part, pair);
            } else {
                self.construct(&part);
            }
        }
        match rule {
            Rule::declaration if pair.as_str().ends_with(';') => self.state = State::Trusted,
            Rule::brackets if self.unbalanced.is_none() && state_before != State::Lost => {
                let is_clean = state_before == State::Trusted && self.state == State::Trusted;
                self.state = if is_clean { State::Trusted } else { State::AfterBracket };
            }
            _ => {}
        }
    }

    fn marker(&mut self, marker: &Pair<'_>, construct: &Pair<'_>) {
        let span = span_of(marker);
        let index = self.tokens.partition_point(|token| token.span.start < span.start);
        let (before, after) = self.tokens.split_at(index);
        // A `;` inside brackets ends the declaration early, and leaves its closing bracket alone.
        let is_echo = self.error_count > 0
            && after.first().is_some_and(|found| matches!(found.text, ")" | "]" | "in" | "end"))
            && matches!(marker.as_rule(), Rule::missing_end_of_text | Rule::missing_semicolon);
        if self.state == State::Trusted && !is_echo {
            self.error_count += 1;
            if self.error_count <= MAX_ERRORS {
                let site = Site {
                    source: self.source,
                    missing: marker.as_rule(),
                    construct,
                    before,
                    after,
                };
                let error = errors::describe(&site, self.unbalanced.as_ref());
                if self.errors.iter().any(|earlier| earlier.span == error.span) {
                    self.error_count -= 1;
                } else {
                    self.errors.push(error);
                }
            }
        }
        let is_harmless = marker.as_rule() == Rule::missing_semicolon && span.range().is_empty();
        if !is_harmless {
            self.state = State::Lost;
        }
    }
}
