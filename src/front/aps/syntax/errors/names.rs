//! Mistakes where a name or a target is expected.

use super::renaming::keyword_as_name;
use super::site::Site;
use crate::front::aps::syntax::Rule;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::token::Kind;

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_name if site.inside != Rule::parameter => name(site),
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
    (found.kind == Kind::Keyword).then(|| keyword_as_name(site, found))
}

fn target(site: &Site<'_>) -> Diagnostic {
    let (found, next) = (site.found, site.peek(1));
    if found.kind == Kind::Name && next.text == ")" {
        let edits = [(site.opening(0), ""), (next.span, "")];
        let error = site.error(Code::MalformedTarget, "a variable takes no parentheses");
        return error.fix_all("remove them", edits);
    }
    if found.kind == Kind::Keyword && site.missing == Rule::missing_place {
        return keyword_as_name(site, found);
    }
    let error =
        site.expected(Code::MalformedTarget, "this is neither a variable nor a vector's cell");
    if site.missing == Rule::missing_nth && site.outer(1) == Some(Rule::cell) {
        error.help("give the vector a name with `CONST`, and use that name here")
    } else {
        error
    }
}
