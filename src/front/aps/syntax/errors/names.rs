//! Mistakes where a name or a list of parameters is expected.

use super::site::Site;
use crate::front::aps::syntax::Rule;
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::Kind;

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_name if site.inside == Rule::parameter => parameter_name(site),
        Rule::missing_name => name(site),
        Rule::missing_parameters => Some(parameter_list(site)),
        Rule::missing_colon if is_grouping(site) => {
            super::expressions::square_brackets(site, site.opening(1))
        }
        Rule::missing_colon => Some(colon(site)),
        Rule::missing_parameters_end => separator(site),
        Rule::missing_place | Rule::missing_nth => Some(target(site)),
        _ => None,
    }
}

fn name(site: &Site<'_>) -> Option<Diagnostic> {
    let (found, next) = (site.found, site.peek(1));
    if matches!(found.text, "int" | "bool") && next.kind == Kind::Name {
        let swapped = format!("{} {}", next.text, found.text);
        let error = site.expected(Code::MalformedType, "the name comes before the type");
        return Some(error.fix("swap them", found.span.to(next.span), swapped));
    }
    if site.inside == Rule::call && found.text == "(" {
        let error =
            site.expected(Code::MalformedApplication, "`CALL` takes the name of a procedure");
        let closing = site.closing(1).filter(|_| next.kind == Kind::Name);
        return Some(closing.into_iter().fold(error, |error, closing| {
            error.fix_all("remove the parentheses", [(found.span, ""), (closing.span, "")])
        }));
    }
    if found.text == "REC" && site.inside == Rule::constant {
        return Some(site.expected(Code::KeywordAsName, "only `FUN` and `PROC` can have `REC`"));
    }
    if matches!(found.text, "int" | "bool") && (next.text == "[" || next.kind == Kind::Number) {
        return Some(site.expected(Code::UnexpectedToken, "the name is missing"));
    }
    (found.kind == Kind::Keyword).then(|| keyword_as_name(site))
}

pub fn keyword_as_name(site: &Site<'_>) -> Diagnostic {
    let keyword = site.found.text;
    site.error(Code::KeywordAsName, format!("`{keyword}` is a keyword, and cannot be a name"))
        .label("expected a name")
        .help(format!("choose another, such as `{keyword}1`"))
}

fn parameter_name(site: &Site<'_>) -> Option<Diagnostic> {
    let (previous, found, next) = (site.previous, site.found, site.peek(1));
    let error = |message: &str| site.expected(Code::MalformedParameters, message);
    let is_lambda = site.outer(2) == Some(Rule::lambda);
    let at_list = |message: &str| {
        Diagnostic::new(Code::MalformedParameters, previous.span.to(found.span), message)
    };
    Some(match (previous.text, found.text) {
        (_, "VAR") if site.peek(2).text == ":" => {
            error("in parameters, `var` is in lower case").fix("write `var`", found.span, "var")
        }
        (_, "int" | "bool") if next.kind == Kind::Name => {
            let swapped = format!("{}:{}", next.text, found.text);
            error("the name comes before the type").fix(
                "swap them",
                found.span.to(next.span),
                swapped,
            )
        }
        ("[", _) if is_lambda && next.text != ":" && found.text != "]" => {
            return super::expressions::square_brackets(site, previous.span);
        }
        ("[", "]") => at_list("there must be at least one parameter")
            .label("APS has no function or procedure without parameters")
            .help("add one that is not used, such as `[unused:int]`, and pass it `0`"),
        ("[", _) if found.starts_command() && next.text != ":" => {
            at_list("the parameters are missing")
                .label("expected parameters before this block")
                .help("there must be at least one, as in `[x:int]`")
        }
        (",", "]") => Diagnostic::new(
            Code::MalformedParameters,
            previous.span,
            "no `,` goes after the last parameter",
        )
        .fix("remove it", previous.span, ""),
        (_, "int" | "bool") if next.text != ":" => error("this parameter has no name"),
        _ if found.kind == Kind::Keyword => keyword_as_name(site),
        _ => site.unexpected(Code::MalformedParameters),
    })
}

fn parameter_list(site: &Site<'_>) -> Diagnostic {
    if let Some(error) = super::commands::misspelt_rec(site) {
        return error;
    }
    let found = site.found;
    let error = |message: &str| site.expected(Code::MalformedParameters, message);
    let holds_parameters = site.peek(2).text == ":" || site.peek(1).text == "var";
    match (found.text, site.closing(1)) {
        ("(", Some(closing)) if holds_parameters => error("parameters go in square brackets")
            .fix_all("use `[` and `]`", [(found.span, "["), (closing.span, "]")]),
        ("int" | "bool" | "void", _) if site.inside == Rule::procedure => {
            error("a procedure has no result type").fix("remove it", site.found_and_spaces(), "")
        }
        _ if site.inside == Rule::function && site.peek(1).text != ":" => {
            error("the parameters are missing").help("a value without parameters is a `CONST`")
        }
        _ => site.unexpected(Code::MalformedParameters),
    }
}

/// `[add 1 2]`, which was taken for the parameters of an anonymous function.
fn is_grouping(site: &Site<'_>) -> bool {
    site.outer(2) == Some(Rule::lambda)
        && matches!(site.found.kind, Kind::Name | Kind::Number)
        && site.peek(1).text != ":"
}

fn colon(site: &Site<'_>) -> Diagnostic {
    let (name, found) = (site.previous, site.found);
    let error = |message: String| site.expected(Code::MalformedParameters, message);
    if found.kind == Kind::Name && site.peek(1).text == ":" && name.text.eq_ignore_ascii_case("ref")
    {
        return Diagnostic::new(Code::MalformedParameters, name.span, "`ref` is not a keyword")
            .fix("a parameter passed by address is marked `var`", name.span, "var");
    }
    match found.text {
        "int" | "bool" | "(" => error("a `:` goes between a parameter and its type".into()).fix(
            "add it",
            Span { start: name.span.end, end: found.span.start },
            ":",
        ),
        "," | "]" => error(format!("the parameter {} has no type", quote(name.text))),
        _ => site.unexpected(Code::MalformedParameters),
    }
}

fn separator(site: &Site<'_>) -> Option<Diagnostic> {
    let starts_parameter =
        |distance| site.peek(distance).text == "var" || site.peek(distance + 1).text == ":";
    let error = site.expected(Code::MalformedParameters, "parameters are separated by `,`");
    match site.found.text {
        ";" if starts_parameter(1) => Some(error.fix("use a comma", site.found.span, ",")),
        _ if site.found.kind != Kind::Symbol && starts_parameter(0) => {
            Some(error.fix("add one", site.gap(), ","))
        }
        _ => None,
    }
}

fn target(site: &Site<'_>) -> Diagnostic {
    let (found, next) = (site.found, site.peek(1));
    if found.kind == Kind::Name && next.text == ")" {
        let edits = [(site.opening(0), ""), (next.span, "")];
        let error = site.error(Code::MalformedTarget, "a variable takes no parentheses");
        return error.fix_all("remove them", edits);
    }
    if found.kind == Kind::Keyword && site.missing == Rule::missing_place {
        return keyword_as_name(site);
    }
    let error =
        site.expected(Code::MalformedTarget, "this is neither a variable nor a vector's cell");
    if site.missing == Rule::missing_nth && site.outer(1) == Some(Rule::cell) {
        error.help("give the vector a name with `CONST`, and use that name here")
    } else {
        error
    }
}
