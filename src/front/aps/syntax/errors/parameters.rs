//! Mistakes in a list of parameters.

use super::renaming::keyword_as_name;
use super::site::Site;
use super::types::propose_types;
use crate::front::aps::syntax::{Rule, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_name if site.inside == Rule::parameter => Some(parameter_name(site)),
        Rule::missing_parameters => Some(parameter_list(site)),
        Rule::missing_colon if is_grouping(site) => {
            Some(super::expressions::square_brackets(site, site.opening(1)))
        }
        Rule::missing_colon => Some(colon(site)),
        Rule::missing_parameters_end => separator(site),
        _ => None,
    }
}

fn parameter_name(site: &Site<'_>) -> Diagnostic {
    let (previous, found, next) = (site.previous, site.found, site.peek(1));
    let error = |message: &str| site.expected(Code::MalformedParameters, message);
    let is_lambda = site.outer(2) == Some(Rule::lambda);
    match (previous.text, found.text) {
        ("var", ":") => keyword_as_name(site, previous),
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
            super::expressions::square_brackets(site, previous.span)
        }
        ("[", "]") => {
            let (list, message) =
                (previous.span.to(found.span), "there must be at least one parameter");
            let error = Diagnostic::new(Code::MalformedParameters, list, message)
                .label("APS has no function or procedure without parameters");
            if is_lambda { error } else { without_parameters(site, error, 2, list) }
        }
        (",", "]") => Diagnostic::new(
            Code::MalformedParameters,
            previous.span,
            "no `,` goes after the last parameter",
        )
        .fix("remove it", previous.span, ""),
        (_, "int" | "bool") if next.text != ":" => error("this parameter has no name"),
        _ if found.kind == Kind::Keyword => keyword_as_name(site, found),
        _ => site.unexpected(Code::MalformedParameters),
    }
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
        ("(", _) if site.peek(1).text == ")" => {
            let list = found.span.to(site.peek(1).span);
            without_parameters(site, error("there must be at least one parameter"), 0, list)
        }
        ("int" | "bool" | "void" | "unit", _) if site.inside == Rule::procedure => {
            let keyword = Span { end: site.opening(0).start + 4, ..site.opening(0) };
            error("a procedure has no result type")
                .fix("remove it", site.found_and_spaces(), "")
                .fix("what returns a value is a `FUN`", keyword, "FUN")
        }
        _ if site.peek(1).text != ":" && (site.inside == Rule::function || found.text == "[") => {
            without_parameters(site, error("the parameters are missing"), 0, site.gap())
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
        "," | "]" => {
            let error = error(format!("the parameter {} has no type", quote(name.text)));
            propose_types(error, site.gap(), ":", "")
        }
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

/// Proposes how to do without the parameters of the definition `levels` outside the site. `list` is
/// the empty list, or the place for one.
fn without_parameters(site: &Site<'_>, error: Diagnostic, levels: usize, list: Span) -> Diagnostic {
    let Some(definition) = site.path.iter().rev().nth(levels) else { return error };
    let Some(name) = definition.clone().into_inner().find(|it| it.as_rule() == Rule::name) else {
        return error;
    };
    let is_use = |three: &&[Token<'_>]| three[1].text == name.as_str();
    let uses = site.tokens[site.index..].windows(3).filter(is_use);
    let applied = uses.clone().filter(|three| (three[0].text, three[2].text) == ("(", ")"));
    let called = uses.filter(|three| three[0].text == "CALL" && !three[2].starts_expression());
    let error = if definition.as_rule() == Rule::function && site.is_constant_body(list) {
        let keyword = span_of(definition).first(3);
        let spaces = site.source.text()[..list.range().start].trim_end_matches(' ').len();
        let mut edits = vec![(keyword, "CONST"), (Span::new(spaces, list.range().end), "")];
        edits.extend(applied.clone().flat_map(|three| [(three[0].span, ""), (three[2].span, "")]));
        error.fix_all("a value without parameters is a `CONST`", edits)
    } else {
        error
    };
    let space = if list.range().is_empty() { " " } else { "" };
    let parameters = format!("{space}[{}:int]", site.unused_name("unused"));
    // `(f)` has a `)` too early, which is the error that this fix takes away.
    let calls = called.map(|three| (Span::at(three[1].span.end), " 0"));
    let applications = applied.map(|three| (three[2].span, " 0)"));
    let is_empty_list = |three: &&[Token<'_>]| {
        (three[0].text, three[1].text, three[2].text) == (name.as_str(), "(", ")")
    };
    let empty_lists = site.tokens[site.index..].windows(3).filter(is_empty_list);
    let calls =
        calls.chain(empty_lists.map(|three| (Span::at(three[0].span.end).to(three[2].span), " 0")));
    let edits = calls.chain(applications).chain([(list, parameters.as_str())]);
    error.fix_all("add one that is not used, and pass `0` for it", edits)
}

impl Site<'_> {
    /// Whether the body after `list` can be computed once, where it is defined. It cannot if it reads
    /// a variable or a vector, or calls a function that may.
    fn is_constant_body(&self, list: Span) -> bool {
        let body = self.ahead.iter().skip_while(|token| token.span.start < list.end);
        let mut body = body.take_while(|token| token.text != ";");
        let is_constant = |name: &str| {
            let is_defined_by = |two: &[Token<'_>]| two[0].text == "CONST" && two[1].text == name;
            ["add", "sub", "mul", "div", "eq", "lt", "not", "and", "or", "true", "false"]
                .contains(&name)
                || self.tokens[..self.index].windows(2).any(is_defined_by)
        };
        body.all(|token| {
            !token.starts_command() && (token.kind != Kind::Name || is_constant(token.text))
        })
    }
}
