//! Arguments that are written as in other languages: `f(a, b)`.

use super::phrases::{bracket_length, operand_length, span_of_all, split_at_commas};
use super::site::Site;
use crate::front::aps::syntax::{Rule, span_of};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

const COMMAS: &str = "arguments are separated by spaces, not commas";

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    call_with_list(site)
        .or_else(|| (site.found.text == "," && takes_operands(site)).then(|| comma(site)))
}

/// `CALL p (a, b)`, wherever in the list the parser stopped.
fn call_with_list(site: &Site<'_>) -> Option<Diagnostic> {
    let call = site.path.iter().rev().find(|outer| outer.as_rule() == Rule::call)?;
    let start = site.tokens.partition_point(|token| token.span.start < span_of(call).start);
    let [_, name, list @ ..] = &site.tokens[start..] else { return None };
    let (list, after) = list.split_at(bracket_length(list)?);
    let [opening, inside @ .., closing] = list else { return None };
    let arguments = split_at_commas(inside);
    if opening.text != "(" || arguments.len() < 2 || after.first()?.starts_expression() {
        return None;
    }
    let space = |before: Span, after: Span| if before.end == after.start { " " } else { "" };
    let mut edits = vec![(opening.span, space(name.span, opening.span)), (closing.span, "")];
    let (mut commas, mut next) = (Vec::new(), 0);
    for argument in arguments {
        let span = span_of_all(argument)?;
        if operand_length(argument) != Some(argument.len()) {
            edits.extend([(Span::at(span.start), "("), (Span::at(span.end), ")")]);
        }
        next += argument.len() + 1;
        if let (Some(comma), Some(following)) = (inside.get(next - 1), inside.get(next)) {
            commas.push((comma.span, space(comma.span, following.span)));
        }
    }
    let error = Diagnostic::new(Code::MalformedApplication, commas.first()?.0, COMMAS);
    let error = error.label("unexpected `,`");
    let error = error.fix_all("write it without them", edits.into_iter().chain(commas.clone()));
    // In `CALL p (add 1, 2)`, the parentheses belong to the one argument.
    Some(error.fix_all("write it without them", commas))
}

fn takes_operands(site: &Site<'_>) -> bool {
    let after_call = site.parts.last().is_some_and(|last| last.as_rule() == Rule::call);
    let in_operands = matches!(
        site.inside,
        Rule::application | Rule::conditional | Rule::call | Rule::set | Rule::cell
    );
    (in_operands || after_call) && !site.peek(1).starts_command()
}

fn comma(site: &Site<'_>) -> Diagnostic {
    let error = site.error(Code::MalformedApplication, COMMAS).label("unexpected `,`");
    let mut edits = Vec::new();
    // In `f(a, b)`, the first argument was taken for the function.
    if let Some(function) = function_before_parenthesis(site) {
        edits.push((site.opening(0), " "));
        if is_callee(site, function) {
            edits.extend(site.closing(0).map(|closing| (closing.span, "")));
        } else {
            edits.push((Span::at(function.start), "("));
        }
    }
    edits.extend(comma_removals(site));
    let error = error.fix_all("write it without them", edits);
    error.fix_all("write it without them", comma_removals(site))
}

/// For `f(x`, the span of `f`.
pub fn function_before_parenthesis(site: &Site<'_>) -> Option<Span> {
    let opening = site.opening(0);
    let siblings = site.path.iter().rev().nth(1)?.clone().into_inner();
    let before = siblings.take_while(|part| span_of(part).start < opening.start).last()?;
    let touches = before.as_rule() == Rule::name && span_of(&before).end == opening.start;
    (touches && site.inside == Rule::application).then(|| span_of(&before))
}

/// Whether the `f` of `f(x` is already being called, as in `(f(x))` and `CALL f(x)`.
pub fn is_callee(site: &Site<'_>, function: Span) -> bool {
    let around = site.path.iter().rev().nth(1);
    let first = around.and_then(|pair| pair.clone().into_inner().next());
    matches!(site.outer(1), Some(Rule::call | Rule::application))
        && first.is_some_and(|first| span_of(&first) == function)
}

/// The edits that take out the commas of the phrase found, but not those between parameters.
pub fn comma_removals(site: &Site<'_>) -> Vec<(Span, &'static str)> {
    let mut edits = Vec::new();
    let mut depth = 0;
    for (index, token) in site.phrase().iter().enumerate() {
        depth += i32::from(token.text == "[") - i32::from(token.text == "]");
        let touches_next = site.peek(index + 1).span.start == token.span.end;
        if token.text == "," && depth == 0 {
            edits.push((token.span, if touches_next { " " } else { "" }));
        }
    }
    edits
}
