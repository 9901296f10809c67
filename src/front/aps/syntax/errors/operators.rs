//! The operators of other languages, and how APS says each of them.

use super::phrases::{last_operand_length, operand_length, span_of_all};
use super::site::Site;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// `A` and `B` are the operands. A longer operator comes before its prefixes.
const OPERATORS: [(&str, &str); 16] = [
    ("<=", "(not (lt B A))"),
    (">=", "(not (lt A B))"),
    ("!=", "(not (eq A B))"),
    ("<>", "(not (eq A B))"),
    ("==", "(eq A B)"),
    ("&&", "(and A B)"),
    ("||", "(or A B)"),
    ("=", "(eq A B)"),
    ("<", "(lt A B)"),
    (">", "(lt B A)"),
    ("+", "(add A B)"),
    ("-", "(sub A B)"),
    ("*", "(mul A B)"),
    ("/", "(div A B)"),
    ("%", "(sub A (mul B (div A B)))"),
    ("!", "(not A)"),
];

/// The error for the operator that the parser stopped at, if it did stop at one.
pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    let rest = site.rest();
    let &(symbol, form) = OPERATORS.iter().find(|it| site.source.slice(rest).starts_with(it.0))?;
    let span = rest.first(symbol.len());
    let help = format!("write `{}`", form.to_lowercase());
    let error =
        Diagnostic::new(Code::StrayCharacter, span, format!("APS has no operator `{symbol}`"))
            .label("operators are names, and come before their operands");
    Some(match rewrite(site, span, form) {
        Some((whole, text)) => error.help(help).fix("use the primitive", whole, text),
        None => error.help(help),
    })
}

/// The span of `a + b`, `(a + b)` or `(+ a b)`, and its translation. In a longer run of operators
/// or operands, the grouping would be a guess.
fn rewrite(site: &Site<'_>, operator: Span, form: &str) -> Option<(Span, String)> {
    let (before, after) = site.tokens.split_at(site.index);
    let after = &after[after.iter().position(|token| token.span.start >= operator.end)?..];
    let (first, after) = after.split_at(operand_length(after)?);
    let (left, right, before, after) = if !form.contains('B') {
        (first, first, before, after)
    } else if site.previous.text == "(" {
        let (second, after) = after.split_at(operand_length(after)?);
        (first, second, before, after)
    } else {
        let (before, left) = before.split_at(before.len() - last_operand_length(before)?);
        (left, first, before, after)
    };
    let (opening, closing) = (before.last()?, after.first()?);
    let is_value = opening.kind == Kind::Keyword || site.missing_from_block();
    let whole = match (opening.text, closing.text) {
        ("(", ")") => opening.span.to(closing.span),
        (_, ";" | "]" | "[") if is_value => {
            Span::at(left.first()?.span.start.min(operator.start)).to(right.last()?.span)
        }
        _ => return None,
    };
    // An operand with parentheses may have effects, which must happen once and in order.
    let is_number = |tokens: &[Token<'_>]| matches!(tokens, [one] if one.kind == Kind::Number);
    let is_simple = left.len() == 1 && right.len() == 1;
    let is_safe = match form.matches('A').count() {
        1 if form.contains("B A") => is_simple || is_number(left) || is_number(right),
        1 => true,
        _ => is_simple,
    };
    let [left, right] = [span_of_all(left)?, span_of_all(right)?].map(|it| site.source.slice(it));
    let parts: Vec<_> = form.split('A').map(|part| part.replace('B', right)).collect();
    is_safe.then(|| (whole, parts.join(left)))
}
