//! An expression where a command is expected, and the statement that it may stand for.

use super::phrases::{operand_length, span_of_all};
use super::site::Site;
use crate::front::aps::syntax::{Rule, span_of};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

pub fn bare_expression(site: &Site<'_>) -> Option<Diagnostic> {
    if !site.found.starts_expression() {
        return None;
    }
    let whole = site.phrase_from(site.found.span);
    let error = Diagnostic::new(Code::UnexpectedToken, whole, "an expression is not a command")
        .label("expected a command, such as `ECHO`, `SET` or `CALL`");
    let (tokens, has_parentheses) = match site.phrase() {
        [open, inside @ .., close] if (open.text, close.text) == ("(", ")") => (inside, true),
        all => (all, false),
    };
    let error = match tokens {
        [_, colon, ..] if colon.text == ":" => {
            return Some(error.help("a function is defined with `FUN`, or named with `CONST`"));
        }
        [name, one, two] if one.text == two.text && matches!(one.text, "+" | "-") => {
            let (name, operator) = (name.text, if one.text == "+" { "add" } else { "sub" });
            return Some(error.fix(
                "use `SET`",
                whole,
                format!("SET {name} ({operator} {name} 1)"),
            ));
        }
        [vset, operands @ ..] if vset.text == "vset" => {
            let set = cell_assignment(site, operands).into_iter();
            return Some(set.fold(error, |error, set| error.fix("set the cell", whole, set)));
        }
        [name, next, ..] if name.kind == Kind::Name && next.starts_expression() => {
            let mut edits = vec![(Span { end: name.span.start, ..whole }, "CALL ")];
            edits.extend(has_parentheses.then_some((Span { start: whole.end - 1, ..whole }, "")));
            error.fix_all("to run a procedure, use `CALL`", edits)
        }
        _ => error,
    };
    let start = Span::at(whole.start);
    let is_routine = |rule: &Rule| matches!(rule, Rule::function | Rule::procedure);
    Some(match site.path.iter().rev().map(|pair| pair.as_rule()).find(is_routine) {
        Some(Rule::function) if ends_function(site) => {
            error.fix("to make it the function's result, use `RETURN`", start, "RETURN ")
        }
        Some(Rule::function) => error,
        _ => error.fix("to print its value, use `ECHO`", start, "ECHO "),
    })
}

/// The statement that does what `vset` does with these operands.
fn cell_assignment(site: &Site<'_>, mut operands: &[Token<'_>]) -> Option<String> {
    let mut next = || {
        let operand = operands.split_off(..operand_length(operands)?)?;
        Some(site.source.slice(span_of_all(operand)?))
    };
    let (vector, index, value) = (next()?, next()?, next()?);
    operands.is_empty().then(|| format!("SET (nth {vector} {index}) {value}"))
}

/// Whether nothing of the function can run after the phrase found, so that `RETURN` skips nothing.
fn ends_function(site: &Site<'_>) -> bool {
    let is_last = |end: u32| {
        let next = site.tokens.partition_point(|token| token.span.start < end);
        site.tokens[next..].iter().find(|token| token.text != ";").is_some_and(|it| it.text == "]")
    };
    let mut around = site.path.iter().rev().take_while(|pair| pair.as_rule() != Rule::function);
    is_last(site.phrase_from(site.found.span).end)
        && around.all(|pair| match pair.as_rule() {
            Rule::if_statement => is_last(span_of(pair).end),
            rule => rule == Rule::block,
        })
}
