//! Finds the ends of expressions in a list of tokens, for fixes in text that does not parse.

use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// How many tokens the name, number, bracket or anonymous function at the start takes.
pub fn operand_length(tokens: &[Token<'_>]) -> Option<usize> {
    let mut length = 0;
    loop {
        let first = tokens.get(length)?;
        match (first.kind, first.text) {
            (Kind::Name | Kind::Number, _) => return Some(length + 1),
            (_, "(") => return Some(length + bracket_length(&tokens[length..])?),
            (_, "[") => length += bracket_length(&tokens[length..])?,
            _ => return None,
        }
    }
}

/// How many tokens there are from the bracket at the start to its match, both included.
pub fn bracket_length(tokens: &[Token<'_>]) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.iter().position(|token| {
        depth += nesting(token);
        depth <= 0
    });
    last.map(|last| last + 1)
}

/// How many tokens the name, number or parenthesis at the end takes.
pub fn last_operand_length(tokens: &[Token<'_>]) -> Option<usize> {
    let last = tokens.last()?;
    if matches!(last.kind, Kind::Name | Kind::Number) {
        return Some(1);
    }
    let mut depth = 0;
    let first = tokens.iter().rev().position(|token| {
        depth += nesting(token);
        depth >= 0
    });
    first.filter(|_| last.text == ")").map(|first| first + 1)
}

/// The tokens between the commas that are in no bracket.
pub fn split_at_commas<'a, 't>(tokens: &'a [Token<'t>]) -> Vec<&'a [Token<'t>]> {
    let mut depth = 0;
    let parts = tokens.split(|token| {
        depth += nesting(token);
        depth == 0 && token.text == ","
    });
    parts.collect()
}

pub fn nesting(token: &Token<'_>) -> i32 {
    i32::from(matches!(token.text, "(" | "[")) - i32::from(matches!(token.text, ")" | "]"))
}

pub fn span_of_all(tokens: &[Token<'_>]) -> Option<Span> {
    Some(tokens.first()?.span.to(tokens.last()?.span))
}
