//! Symbols that other languages have and APS does not: `=`, braces, underscores.

use super::site::Site;
use super::{operators, renaming};
use crate::front::aps::syntax::Rule;
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::source::{Source, Span};
use crate::text::token::Kind;

/// How many tokens before an error the end of a nested comment is looked for.
const NESTED_COMMENT_REACH: usize = 40;

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    if let Some(error) = nested_comment(site) {
        return Some(error);
    }
    let found = site.found;
    let here = site.rest();
    let rest = site.source.slice(here);
    let in_expression = matches!(site.inside, Rule::application | Rule::conditional);
    let is_operator = (in_expression && matches!(found.text, "*" | "%"))
        || (found.text == "*" && site.peek(1).kind != Kind::Keyword && !in_type(site));
    if is_operator {
        return operators::recognise(site);
    }
    let sign = [":=", "=>", "<-", "="].into_iter().find(|sign| rest.starts_with(sign));
    let sign = sign.filter(|_| !rest.starts_with("=="));
    if let Some(error) =
        sign.and_then(|it| super::commands::initial_value(site, here.first(it.len())))
    {
        return Some(error);
    }
    let is_before_value = match site.missing {
        Rule::missing_type => matches!(site.inside, Rule::constant | Rule::variable),
        missing => missing == Rule::missing_expression && !in_expression,
    };
    if let Some(sign) = sign.filter(|_| is_before_value) {
        let spaced = rest.len() - rest[sign.len()..].trim_start_matches(' ').len();
        let error =
            site.expected(Code::UnexpectedToken, format!("no `{sign}` goes before a value"));
        return Some(error.fix("remove it", here.first(spaced), ""));
    }
    if found.kind != Kind::Stray {
        return None;
    }
    match lexical::stray_character(site.source, found.span.start) {
        Some(error) if rest.starts_with(char::is_alphabetic) => {
            Some(renaming::with_plain_name(site, error))
        }
        error => error.or_else(|| ascii(site, rest, here)),
    }
}

fn in_type(site: &Site<'_>) -> bool {
    let follows_type = matches!(site.previous.text, "int" | "bool" | "void");
    let may_follow_type = site.missing != Rule::missing_block_end && site.previous.text == ")";
    follows_type || may_follow_type || site.inside == Rule::function_type
}

/// `here` is the span of `rest`, which runs from the token found to the end of the text.
fn ascii(site: &Site<'_>, rest: &str, here: Span) -> Option<Diagnostic> {
    let (previous, found, next) = (site.previous, site.found, site.peek(1));
    let touches = previous.span.end == found.span.start;
    let error = |message: &str| site.error(Code::StrayCharacter, message);
    let arrow = ["=>", "-->", "- >", ">"].into_iter().find(|arrow| rest.starts_with(arrow));
    if let Some(arrow) = arrow.filter(|_| site.missing == Rule::missing_arrow) {
        let error = error("the arrow of a function type is `->`");
        return Some(error.fix("write it so", here.first(arrow.len()), "->"));
    }
    let joins_words = touches && previous.kind == Kind::Name && next.span.start == found.span.end;
    Some(match found.text {
        "_" | "'" | "?" => not_in_name(site),
        "-" if joins_words && site.missing != Rule::missing_argument => not_in_name(site),
        "-" if next.kind == Kind::Number
            && site.missing == Rule::missing_expression
            && previous.text != "(" =>
        {
            error("a minus sign must touch its number")
                .help("a difference is written `(sub a b)`")
                .fix("for a negative number, remove the space", site.found_and_spaces(), "-")
        }
        "-" if next.span.start == found.span.end && !touches => {
            let error = error("only a number can have a minus sign");
            let operand = super::phrases::operand_length(&site.ahead[1..]).map(|it| site.peek(it));
            let error = error.help("the opposite of `a` is `(sub 0 a)`");
            operand.into_iter().fold(error, |error, last| {
                error.fix_all(
                    "subtract it from 0",
                    [(found.span, "(sub 0 "), (Span::at(last.span.end), ")")],
                )
            })
        }
        "." if touches && previous.kind == Kind::Number && next.kind == Kind::Number => {
            error("APS has only whole numbers").label("no decimal point is allowed")
        }
        "{" | "}" => {
            let braces = site.tokens.iter().filter(|token| matches!(token.text, "{" | "}"));
            let edits = braces.map(|brace| (brace.span, if brace.text == "{" { "[" } else { "]" }));
            error("APS has no braces")
                .label("a block is written in `[` and `]`")
                .fix_all("use square brackets", edits)
        }
        _ if site.missing == Rule::missing_end || in_type(site) => return None,
        _ => return operators::recognise(site),
    })
}

fn not_in_name(site: &Site<'_>) -> Diagnostic {
    let message = format!("{} cannot be part of a name", quote(site.found.text));
    let error = site.error(Code::StrayCharacter, message);
    renaming::with_plain_name(site, error.label("a name is a letter, then letters and digits"))
}

/// The tail of `(* a (* b *) c *)` is read as code, and is what the grammar stumbles on.
fn nested_comment(site: &Site<'_>) -> Option<Diagnostic> {
    let text = site.source.text();
    // Searching from the start of the text for each error would take too long.
    let start = site.back(NESTED_COMMENT_REACH).span.range().end;
    let comments = lexical::comments(text.get(start..site.found.span.range().start)?);
    let comment =
        comments.iter().rev().map(|it| Span::new(start + it.range().start, start + it.range().end));
    let comment = comment.into_iter().find(|&it| site.source.slice(it).starts_with("(*"))?;
    let inner = comment.range().start + 2 + site.source.slice(comment)[2..].find("(*")?;
    let after = &text[comment.range().end..];
    let unopened = after.find("*)").is_some_and(|end| !after[..end].contains("(*"));
    let end = Span { start: comment.end - 2, ..comment };
    unopened.then(|| {
        Diagnostic::new(Code::UnclosedComment, Span::new(inner, inner + 2), "comments do not nest")
            .label("this opens no second comment")
            .related(end, "so the first one ends here")
    })
}

/// Adds help to the error for `(* 2 3)`, which opens a comment.
pub fn explain_product(source: &Source, error: Diagnostic) -> Diagnostic {
    let line = source.text()[error.span.range().start..].lines().next().unwrap_or_default();
    let is_product = error.code == Code::UnclosedComment && line.contains(')');
    if is_product { error.help("in APS, a product is written `(mul a b)`") } else { error }
}
