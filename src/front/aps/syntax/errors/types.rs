//! Types that are missing, misspelt or bracketed in another language's way.

use super::phrases::span_of_all;
use super::site::Site;
use crate::front::aps::syntax::{Pair, Rule, span_of};
use crate::text::diagnostic::wording::{nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// The types that are tried where one is missing.
pub const COMMON_TYPES: [&str; 5] = ["int", "bool", "(vec int)", "(vec bool)", "(int -> int)"];

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_type => Some(missing_type(site)),
        Rule::missing_arrow => Some(missing_arrow(site)),
        _ if matches!(site.found.text, "->" | "*") => bare_function_type(site),
        _ => None,
    }
}

/// Mistakes whose first sign is a character or a token that would mislead.
pub fn whole_mistake(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_program => type_alone(site),
        Rule::missing_type => type_variable(site),
        _ => None,
    }
}

fn type_alone(site: &Site<'_>) -> Option<Diagnostic> {
    let is_part = |token: &Token<'_>| {
        matches!(token.text, "int" | "bool" | "void" | "vec" | "*" | "->" | "(" | ")")
    };
    let has_word = site.tokens.iter().any(|token| token.kind != Kind::Symbol);
    let whole = span_of_all(site.tokens).filter(|_| has_word && site.tokens.iter().all(is_part))?;
    let message = "this is a type, and a program is a block of commands";
    let error = Diagnostic::new(Code::OutsideProgram, whole, message);
    Some(error.label("a type has no value").help("a program is written like `[ ECHO 42 ]`"))
}

/// `'t`, as ML writes it.
fn type_variable(site: &Site<'_>) -> Option<Diagnostic> {
    let variable = |two: &[Token<'_>]| match two {
        [quote, name, ..] if quote.text == "'" && name.kind == Kind::Name => {
            (quote.span.end == name.span.start).then(|| quote.span.to(name.span))
        }
        _ => None,
    };
    let follows_name = site.previous.kind == Kind::Name && site.gap().end == site.found.span.start;
    let first = variable(site.ahead).filter(|_| !follows_name)?;
    let all: Vec<_> = site.tokens[site.index..].windows(2).filter_map(variable).collect();
    let mut error = Diagnostic::new(Code::MalformedType, first, "APS has no type variables")
        .label("expected one type, such as `int`")
        .also_at(all[1..].iter().copied(), "")
        .help("write the function for one type, and again for each other type that you need");
    for ty in COMMON_TYPES {
        error = error.fix_all(format!("use `{ty}`"), all.iter().map(|&span| (span, ty)));
    }
    Some(error)
}

/// Proposes each common type for a place, between `before` and `after`.
pub fn propose_types(error: Diagnostic, place: Span, before: &str, after: &str) -> Diagnostic {
    COMMON_TYPES.into_iter().fold(error, |error, ty| {
        error.fix(format!("give it the type `{ty}`"), place, format!("{before}{ty}{after}"))
    })
}

/// `FUN f unit [...]`
fn unit(site: &Site<'_>) -> Diagnostic {
    let found = site.found;
    if site.previous.text == "->" {
        let error = site.error(Code::MalformedType, "APS has no type `unit`");
        return error.fix("the result in the type of a procedure is `void`", found.span, "void");
    }
    let error =
        site.error(Code::MalformedType, "APS has no type `unit`; what returns nothing is a `PROC`");
    if site.inside != Rule::function {
        return error;
    }
    let keyword = Span { end: site.opening(0).start + 3, ..site.opening(0) };
    error.fix_all("define a procedure", [(keyword, "PROC"), (site.gap().to(found.span), "")])
}

/// `x:var int`, `x:ref int` or `x:(ref int)`.
fn var_after_name(site: &Site<'_>, error: Diagnostic) -> Diagnostic {
    let mut edits = vec![(site.found_and_spaces(), "")];
    let has_parentheses = site.previous.text == "(";
    if has_parentheses {
        edits.push((site.previous.span, ""));
        edits.extend(site.closing(0).map(|closing| (closing.span, "")));
    }
    edits.push((Span::at(site.opening(usize::from(has_parentheses)).start), "var "));
    error.fix_all("put `var` before the name", edits)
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
            None => {
                let error = error.help("it names the type of its cells, as in `(vec int)`");
                propose_types(error, found.span, "(vec ", ")")
            }
        };
    }
    if let Some(error) = super::commands::misspelt_rec(site) {
        return error;
    }
    if found.text.eq_ignore_ascii_case("unit") {
        return unit(site);
    }
    let ends_definition =
        (matches!(next.text, ";" | "]") || next.starts_command()) && site.inside == Rule::constant;
    if let Some(meant) = meant_type(found).filter(|_| !ends_definition) {
        return site
            .error(Code::MalformedType, format!("unknown type {}", quote(found.text)))
            .label("the words for types are `int`, `bool` and `vec`, in lower case")
            .fix(format!("write `{meant}`"), found.span, meant);
    }
    match (found.kind, found.text) {
        (_, "var") => var_after_name(
            site,
            error("`var` comes before the parameter's name, as in `[var x:int]`"),
        ),
        (_, "ref") => {
            let help =
                "a variable is `VAR x int`, and a parameter passed by address is `var x:int`";
            var_after_name(site, error("`ref` is never written in a program").help(help))
        }
        (_, ",") if is_definition => {
            let error = error("a definition has one name, and then its type");
            let ty = site.phrase().iter().position(|it| matches!(it.text, "int" | "bool" | "("));
            match ty.and_then(|start| span_of_all(&site.phrase()[start..])) {
                Some(ty) if site.inside == Rule::variable => {
                    let separate = format!(" {}; VAR ", site.source.slice(ty));
                    error.fix("define each one apart", site.found_and_spaces(), separate)
                }
                _ => error,
            }
        }
        (Kind::Name, _) if !ends_definition => site
            .error(Code::MalformedType, format!("unknown type {}", quote(found.text)))
            .label("expected `int`, `bool`, `(vec ...)` or `(... -> ...)`"),
        (_, "[") if site.inside == Rule::function => {
            let keyword = Span { end: site.opening(0).start + 3, ..site.opening(0) };
            result_after_parameters(site).unwrap_or_else(|| {
                propose_types(error("the type is missing"), site.gap(), " ", "").fix(
                    "what returns nothing is a `PROC`",
                    keyword,
                    "PROC",
                )
            })
        }
        _ if is_definition => propose_types(error("the type is missing"), site.gap(), " ", ""),
        (_, ")") if site.inside == Rule::vector_type => {
            propose_types(site.unexpected(Code::MalformedType), site.gap(), " ", "")
        }
        _ => site.unexpected(Code::MalformedType),
    }
}

/// `FUN f [x:int] : int ...`
fn result_after_parameters(site: &Site<'_>) -> Option<Diagnostic> {
    let after = super::phrases::bracket_length(site.ahead)?;
    let start = after + usize::from(matches!(site.peek(after).text, ":" | "->"));
    let word = site.ahead.get(start..)?.iter().find(|token| token.text != "(")?;
    let (_, last) =
        end_of_type(site, start).filter(|_| matches!(word.text, "int" | "bool" | "vec"))?;
    let ty = site.peek(start).span.to(last);
    let message = "the type of the result comes before the parameters";
    let edits = [
        (site.gap(), format!(" {}", site.source.slice(ty))),
        (Span::at(site.peek(after - 1).span.end).to(ty), String::new()),
    ];
    Some(Diagnostic::new(Code::MalformedType, ty, message).fix_all("move it", edits))
}

fn meant_type(word: Token<'_>) -> Option<&'static str> {
    match word.text.to_ascii_lowercase().as_str() {
        "integer" | "entier" | "nat" | "num" => Some("int"),
        "boolean" | "booleen" => Some("bool"),
        "vector" | "vect" | "array" => Some("vec"),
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
