//! Any text as a list of the grammar's tokens, whether or not it is a program.

use super::grammar::{Grammar, Rule};
use crate::text::token::{self, Kind, Token};

/// The words that cannot be names.
pub const KEYWORDS: [&str; 6] = ["let", "in", "fn", "val", "fun", "end"];

/// Every token, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    token::read::<Grammar, _>(text, Rule::tokens, |rule| match rule {
        Rule::name => Kind::Name,
        Rule::keyword => Kind::Keyword,
        Rule::number => Kind::Number,
        Rule::symbol => Kind::Symbol,
        Rule::comment => Kind::Comment,
        Rule::unclosed_comment => Kind::UnclosedComment,
        _ => Kind::Stray,
    })
}

/// Every token but the comments.
pub fn code_tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    tokens(text).filter(|token| token.is_code())
}
