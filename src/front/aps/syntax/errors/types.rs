//! Types that are missing, misspelt or bracketed in another language's way.

use super::site::Site;
use crate::front::aps::syntax::{Pair, Rule, span_of};
use crate::text::diagnostic::wording::{nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_type => Some(missing_type(site)),
        Rule::missing_arrow => Some(missing_arrow(site)),
        _ if matches!(site.found.text, "->" | "*") => bare_function_type(site),
        _ => None,
    }
}

fn missing_type(site: &Site<'_>) -> Diagnostic {
    let (found, next) = (site.found, site.peek(1));
    let error = |message: &str| site.expected(Code::MalformedType, message);
    let is_definition = matches!(site.inside, Rule::constant | Rule::variable | Rule::function);
    if found.text == ":" && is_definition {
        let colon = site.gap().to(site.found_and_spaces());
        return error("no `:` goes before the type of a definition").fix("remove it", colon, " ");
    }
    if found.text == "vec" {
        let error = site.error(Code::MalformedType, "a vector type needs its parentheses");
        return match end_of_type(site, 1) {
            Some((_, end)) => error.fix_around("add them", "(", found.span.to(end), ")"),
            None => error.help("it names the type of its cells, as in `(vec int)`"),
        };
    }
    if let Some(error) = super::commands::misspelt_rec(site) {
        return error;
    }
    if let Some(meant) = meant_type(found) {
        return site
            .error(Code::MalformedType, format!("unknown type {}", quote(found.text)))
            .label("the words for types are `int`, `bool` and `vec`, in lower case")
            .fix(format!("write `{meant}`"), found.span, meant);
    }
    // In `CONST n (add 1 2)`, the value's parenthesis was taken for that of a function type.
    let is_value = site.outer(1) == Some(Rule::constant) && site.previous.text == "(";
    if is_value && (found.starts_expression() || found.text == "if") {
        return Diagnostic::new(Code::MalformedType, site.opening(0), "the type is missing")
            .label("expected a type before the value")
            .help("a constant is defined by `CONST name type value`");
    }
    let ends_definition = matches!(next.text, ";" | "]") && site.inside == Rule::constant;
    match (found.kind, found.text) {
        (Kind::Number, _) if is_definition => {
            error("the type is missing").fix("add it", Span::at(found.span.start), "int ")
        }
        (_, "true" | "false") if is_definition => {
            error("the type is missing").fix("add it", Span::at(found.span.start), "bool ")
        }
        (_, "var") => error("`var` comes before the parameter's name, as in `[var x:int]`"),
        (_, ",") if is_definition => error("a definition has one name, and then its type"),
        (_, "ref") => error("`ref` is never written in a program")
            .help("a variable is `VAR x int`, and a parameter passed by address is `var x:int`"),
        (Kind::Name, _) if !ends_definition => site
            .error(Code::MalformedType, format!("unknown type {}", quote(found.text)))
            .label("expected `int`, `bool`, `(vec ...)` or `(... -> ...)`"),
        _ if is_definition => error("the type is missing"),
        _ => site.unexpected(Code::MalformedType),
    }
}

fn meant_type(word: Token<'_>) -> Option<&'static str> {
    match word.text.to_ascii_lowercase().as_str() {
        "integer" | "entier" | "nat" | "num" => Some("int"),
        "boolean" | "booleen" => Some("bool"),
        "vector" | "vect" | "array" => Some("vec"),
        "unit" => Some("void"),
        _ if word.kind == Kind::Name => nearest(word.text, ["int", "bool", "vec", "void"]),
        _ => None,
    }
}

fn missing_arrow(site: &Site<'_>) -> Diagnostic {
    let found = site.found;
    let error = |message: &str| site.expected(Code::MalformedType, message);
    match (found.text, site.peek(1).text) {
        (")", "->") => {
            let error = error("the parentheses of a function type go around all of it");
            let Some((after, end)) = end_of_type(site, 2) else { return error };
            // In `((int) -> int)`, the right pair is there already.
            if site.peek(after).text == ")" && site.outer(1) == Some(Rule::function_type) {
                error.fix_all("remove the inner pair", [(site.opening(0), ""), (found.span, "")])
            } else {
                error.fix_all("move the `)`", [(found.span, ""), (Span::at(end.end), ")")])
            }
        }
        (")", _) if site.parts.len() == 1 => error("a type cannot have extra parentheses")
            .fix_all("remove them", [(site.opening(0), ""), (found.span, "")]),
        (")", _) => error("this function type has no result"),
        ("," | "x", _) => error("the types of parameters are separated by `*`").fix(
            "use `*`",
            site.gap().to(found.span),
            " *",
        ),
        ("int" | "bool" | "(", _) => {
            error("the types of parameters are separated by `*`").fix("add it", site.gap(), " *")
        }
        ("vec", _) => site
            .error(Code::MalformedType, "`vec` comes before the type of the cells")
            .help("a vector type is written `(vec int)`"),
        _ => site.unexpected(Code::MalformedType),
    }
}

/// `int -> int` or `int * int -> int`, where the first type was taken for the whole.
fn bare_function_type(site: &Site<'_>) -> Option<Diagnostic> {
    let mut first = site.parts.last()?.clone();
    if matches!(first.as_rule(), Rule::parameter | Rule::variable) {
        first = first.into_inner().next_back()?;
    }
    if !is_type(&first) {
        return None;
    }
    let mut end = None;
    let mut next = 0;
    while matches!(site.peek(next).text, "*" | "->")
        && let Some((after, span)) = end_of_type(site, next + 1)
    {
        end = (site.peek(next).text == "->").then_some(span);
        next = after;
    }
    let error = site
        .error(Code::MalformedType, "a function type needs its own parentheses")
        .label("a function type is written `(int * int -> bool)`");
    Some(match end {
        Some(end) => error.fix_around("add them", "(", span_of(&first).to(end), ")"),
        None => error,
    })
}

fn is_type(pair: &Pair<'_>) -> bool {
    use Rule::{bool_type, function_type, int_type, vector_type, void_type};
    matches!(pair.as_rule(), int_type | bool_type | void_type | vector_type | function_type)
}

/// For a type that starts `distance` tokens ahead, the distance to what follows it and the span of
/// its last token.
fn end_of_type(site: &Site<'_>, distance: usize) -> Option<(usize, Span)> {
    let first = site.peek(distance);
    let last = match first.text {
        "int" | "bool" | "void" => first,
        "(" if site.peek(distance + 1).kind != Kind::Name => site.closing(distance + 1)?,
        _ => return None,
    };
    let after = (distance..).find(|&after| site.peek(after).span.start >= last.span.end)?;
    Some((after, last.span))
}
