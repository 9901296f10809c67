//! Guesses for a text with one symbol too few or too many. The parser may notice that far from the
//! mistake, so each place is tried, and the types choose between them.

use super::site::Site;
use crate::front::aps::syntax::Rule;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// No guess is made in a longer command.
const MAX_TOKENS: usize = 120;

pub fn add(site: &Site<'_>, error: Diagnostic) -> Diagnostic {
    let causes = doubled_symbol(site).into_iter().chain(lost_bracket(site));
    causes.fold(with_parentheses(site, error), Diagnostic::perhaps_caused_by)
}

fn doubled_symbol(site: &Site<'_>) -> Option<Diagnostic> {
    let Site { previous, found, .. } = *site;
    let code = match found.text {
        _ if previous.text != found.text || site.missing == Rule::missing_end => return None,
        "[" if super::unclosed_blocks(site.tokens) > 0 => Code::UnbalancedBracket,
        "]" if super::unclosed_blocks(site.tokens) < 0 => Code::UnbalancedBracket,
        ":" | "," => Code::UnexpectedToken,
        _ => return None,
    };
    let error = site.error(code, format!("this `{}` is written twice", found.text));
    Some(error.guess("remove one", found.span, ""))
}

fn lost_bracket(site: &Site<'_>) -> Option<Diagnostic> {
    let start = match (site.missing, site.found.text) {
        (Rule::missing_block_end, ":") => site.previous,
        (Rule::missing_block | Rule::missing_parameters | Rule::missing_expression, _) => {
            site.found
        }
        _ => return None,
    };
    (super::unclosed_blocks(site.tokens) < 0).then(|| {
        let bracket = if start.starts_command() { "[ " } else { "[" };
        Diagnostic::new(Code::UnbalancedBracket, start.span, "a `[` is missing before this")
            .label("a later `]` has nothing to close")
            .guess("add it", Span::at(start.span.start), bracket)
    })
}

fn with_parentheses(site: &Site<'_>, mut error: Diagnostic) -> Diagnostic {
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
    let text_at = |index: usize| tokens.get(index).map_or("", |token| token.text);
    for (index, token) in tokens.iter().enumerate() {
        let next = text_at(index + 1);
        let ends_operand = token.kind != Kind::Symbol || token.text == ")";
        // Next to another `)`, an edit gives the same text on either side of it.
        if open == 1 && ends_operand && next != ")" {
            error = error.guess("close it where the types agree", Span::at(token.span.end), ")");
        } else if open == 1 && token.text == "(" && next == "(" && text_at(index + 2) != "(" {
            error = error.guess("remove the `(` that is too many", token.span, "");
        } else if open == -1 && token.text == ")" && next != ")" {
            error = error.guess("remove the `)` that is too many", token.span, "");
        } else if open == -1 && matches!(token.kind, Kind::Name | Kind::Keyword) {
            error = error.guess("add the `(` that is missing", Span::at(token.span.start), "(");
        }
    }
    error
}
