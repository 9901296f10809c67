//! Guesses for a command with one parenthesis too few or too many. The parser notices that far
//! from the mistake, so each place is tried, and the types choose between them.

use super::site::Site;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// No guess is made in a longer command.
const MAX_TOKENS: usize = 120;

pub fn add_guesses(site: &Site<'_>, mut error: Diagnostic) -> Diagnostic {
    let is_boundary = |token: &Token<'_>| token.text == ";" || token.starts_command();
    let (before, after) = site.tokens.split_at(site.index);
    let start = before.iter().rposition(is_boundary).map_or(0, |index| index + 1);
    let end = site.index + after.iter().position(is_boundary).unwrap_or(after.len());
    let tokens = &site.tokens[start..end];
    if tokens.len() > MAX_TOKENS {
        return error;
    }
    let count = |text| tokens.iter().filter(|token| token.text == text).count() as i32;
    let open = count("(") - count(")");
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).map_or("", |next| next.text);
        let ends_operand = token.kind != Kind::Symbol || token.text == ")";
        // Next to another `)`, an edit gives the same text on either side of it.
        if open == 1 && ends_operand && next != ")" {
            error = error.guess("close it where the types agree", Span::at(token.span.end), ")");
        } else if open == -1 && token.text == ")" && next != ")" {
            error = error.guess("remove the `)` that is too many", token.span, "");
        } else if open == -1 && (token.kind == Kind::Name || token.text == "if") {
            error = error.guess("add the `(` that is missing", Span::at(token.span.start), "(");
        }
    }
    error
}
