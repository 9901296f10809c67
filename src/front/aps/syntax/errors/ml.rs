//! The expressions of OCaml and SML that APS lacks: `let` and `fun`.

use super::phrases::{operand_length, span_of_all};
use super::site::Site;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::Kind;

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    let_expression(site).or_else(|| anonymous_function(site))
}

/// `let x = e in body`, where the parser stops at the `=`.
fn let_expression(site: &Site<'_>) -> Option<Diagnostic> {
    let (keyword, name) = (site.back(2), site.previous);
    let is_let = match (keyword.text, site.found.text) {
        ("let", "=") => Some((keyword, name, 1)),
        _ => (name.text == "let" && site.peek(1).text == "=").then_some((name, site.found, 2)),
    };
    let (keyword, name, value_start) = is_let?;
    let error = Diagnostic::new(Code::UnexpectedToken, keyword.span, "APS has no `let`")
        .help("name the value with `CONST` before this command, or apply a function to it");
    let rest = site.phrase().get(value_start..).unwrap_or_default();
    let Some(middle) = rest.iter().position(|token| token.text == "in") else { return Some(error) };
    let operand = |tokens: &[_]| {
        let text = site.source.slice(span_of_all(tokens)?);
        Some(if operand_length(tokens) == Some(tokens.len()) {
            text.into()
        } else {
            format!("({text})")
        })
    };
    let (Some(value), Some(body)) = (operand(&rest[..middle]), operand(&rest[middle + 1..])) else {
        return Some(error);
    };
    let has_parentheses = site.back(4 - value_start).text == "(";
    let (open, close) = if has_parentheses { ("", "") } else { ("(", ")") };
    Some(super::types::COMMON_TYPES.into_iter().fold(error, |error, ty| {
        let applied = format!("{open}[{}:{ty}] {body} {value}{close}", name.text);
        error.fix("apply a function", site.phrase_from(keyword.span), applied)
    }))
}

/// `fun x -> body` or `fn x => body`, where the parser stops at the name or at the arrow.
fn anonymous_function(site: &Site<'_>) -> Option<Diagnostic> {
    let around = [site.back(2), site.previous, site.found, site.peek(1)];
    let (keyword, name, arrow) = around.windows(3).find_map(|three| {
        let rest = &site.source.text()[three[2].span.range().start..];
        let is_function = matches!(three[0].text, "fun" | "fn" | "function" | "lambda")
            && three[1].kind == Kind::Name
            && (rest.starts_with("->") || rest.starts_with("=>"));
        is_function.then_some((three[0], three[1], three[2].span))
    })?;
    let head = Span { end: arrow.start + 2, ..keyword.span };
    let error =
        Diagnostic::new(Code::UnexpectedToken, head, format!("APS has no `{}`", keyword.text))
            .help("an anonymous function is `[x:type, ...] expression`");
    Some(super::types::COMMON_TYPES.into_iter().fold(error, |error, ty| {
        error.fix("write its parameter in square brackets", head, format!("[{}:{ty}]", name.text))
    }))
}
