//! Syntax errors: from a `missing_` marker of the grammar to a message.

use super::{KEYWORDS, Pair, Rule, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::source::{Source, Span};
use crate::text::token::{Kind, Token};

/// All that is known at a marker of the grammar.
pub struct Site<'a> {
    pub source: &'a Source,
    pub missing: Rule,
    /// What it is missing from.
    pub construct: &'a Pair<'a>,
    /// The tokens that were read, and the others.
    pub before: &'a [Token<'a>],
    pub after: &'a [Token<'a>],
}

pub fn is_marker(rule: Rule) -> bool {
    expectation(rule).is_some()
}

fn expectation(marker: Rule) -> Option<&'static str> {
    Some(match marker {
        Rule::missing_term => "a term",
        Rule::missing_name => "a name",
        Rule::missing_equals => "`=`",
        Rule::missing_arrow => "`=>`",
        Rule::missing_in => "`in`",
        Rule::missing_end => "`end`",
        Rule::missing_bracket => "a closing bracket",
        Rule::missing_semicolon => "`;`",
        Rule::missing_end_of_text => "the end of the program",
        _ => return None,
    })
}

/// `unbalanced` is the error for the first bracket of the text that has no match.
pub fn describe(site: &Site<'_>, unbalanced: Option<&Diagnostic>) -> Diagnostic {
    let end_of_previous = Span::at(site.before.last().map_or(0, |token| token.span.end));
    let offset = site.after.first().map_or(end_of_previous.end, |token| token.span.start);
    let found = match site.after.first() {
        _ if site.source.text()[offset as usize..].starts_with("->") => "->",
        next => next.map_or("", |token| token.text),
    };
    let unbalanced = || {
        let error = unbalanced.filter(|error| error.span.start <= offset)?.clone();
        let closing = if site.source.slice(error.span) == "[" { "]" } else { ")" };
        // A bracket that could be closed earlier, with another meaning, gets no fix.
        let inside = site.before.iter().rev().take_while(|it| it.span.start > error.span.start);
        let is_clear = site.missing == Rule::missing_bracket && inside.count() <= 3;
        Some(if is_clear { error.fix("close it", end_of_previous, closing) } else { error })
    };
    let cause = match found {
        "" | ")" | "]" => unbalanced(),
        "=>" | "⇒" => split_keyword(site),
        ":" if site.missing == Rule::missing_equals => assignment_sign(site, offset),
        // The usual advice, to type these in ASCII, would not fix them.
        "→" | "↦" | "−" | "λ" => None,
        _ if site.missing == Rule::missing_bracket => {
            lexical::stray_character(site.source, offset).or_else(unbalanced)
        }
        _ => lexical::stray_character(site.source, offset),
    };
    let cause = cause.or_else(|| run_on_declaration(site));
    cause.unwrap_or_else(|| unexpected(site, found, offset, end_of_previous))
}

/// `f n x => ...`
fn split_keyword(site: &Site<'_>) -> Option<Diagnostic> {
    let names = site.before.iter().rev().take_while(|token| token.kind == Kind::Name).count();
    let mut pairs = site.before[site.before.len() - names..].windows(2);
    let two = pairs.find(|two| (two[0].text, two[1].text) == ("f", "n"))?;
    let span = two[0].span.to(two[1].span);
    let message = "`f n` is `fn` split in two, as happens in text copied from a PDF";
    Some(Diagnostic::new(Code::FunSyntax, span, message).fix("join them", span, "fn"))
}

/// `let x := ...`
fn assignment_sign(site: &Site<'_>, offset: u32) -> Option<Diagnostic> {
    let span = Span { start: offset, end: offset + 2 };
    let error = Diagnostic::new(Code::FunSyntax, span, "expected `=`, found `:=`");
    (site.source.slice(span) == ":=").then(|| error.fix("write `=`", span, "="))
}

/// Without its `;`, a declaration takes the term on the next line for its arguments. That line is
/// not indented under it.
fn run_on_declaration(site: &Site<'_>) -> Option<Diagnostic> {
    let start = span_of(site.construct).start;
    let position = |offset| site.source.position(offset);
    let own = &site.before[site.before.partition_point(|token| token.span.start < start)..];
    let mut depth = 0;
    let two = own.windows(2).filter(|_| site.missing == Rule::missing_semicolon).find(|two| {
        let (last, next) = (two[0], two[1]);
        depth += i32::from(matches!(last.text, "(" | "[" | "let"));
        depth -= i32::from(matches!(last.text, ")" | "]" | "in"));
        let is_operand = |token: Token<'_>| matches!(token.kind, Kind::Name | Kind::Number);
        let here = position(next.span.start);
        depth == 0
            && (is_operand(last) || matches!(last.text, ")" | "]" | "end"))
            && (is_operand(next) || matches!(next.text, "(" | "[" | "let" | "fn"))
            && here.line > position(last.span.start).line
            && here.column <= position(start).column
    })?;
    let gap = Span::at(two[0].span.end);
    let error = Diagnostic::new(Code::FunSyntax, gap, "a `;` is missing after this declaration")
        .related(two[1].span, "without it, this is part of the declaration");
    Some(error.fix("end the declaration", gap, ";"))
}

/// Proposes `let f = fn x y => ...` for `let f x y = ...`.
fn with_fn(site: &Site<'_>, error: Diagnostic, end_of_name: Span) -> Diagnostic {
    let sign = site.after.iter().find(|token| token.kind != Kind::Name);
    sign.filter(|sign| sign.text == "=").into_iter().fold(error, |error, sign| {
        error.fix_all("use `fn`", [(end_of_name, " = fn"), (sign.span, "=>")])
    })
}

fn unexpected(site: &Site<'_>, found: &str, offset: u32, end_of_previous: Span) -> Diagnostic {
    let (marker, expected) = (site.missing, expectation(site.missing).unwrap_or_default());
    let (span, shown) = match found {
        "" => (end_of_previous, "the end of the file".into()),
        _ => (Span { start: offset, end: offset + found.len() as u32 }, quote(found)),
    };
    let mut error =
        Diagnostic::new(Code::FunSyntax, span, format!("expected {expected}, found {shown}"));
    let keyword = site.construct.clone().into_inner().next();
    if let Some(keyword) = &keyword
        && matches!(marker, Rule::missing_in | Rule::missing_end | Rule::missing_semicolon)
    {
        error =
            error.related(span_of(keyword), format!("this {} needs it", quote(keyword.as_str())));
    }
    let is_name = site.after.first().is_some_and(|token| token.kind == Kind::Name);
    match (marker, found) {
        (Rule::missing_arrow, "->" | "→" | "↦" | "=" | "." | ":") => {
            error.fix("write `=>`", span, "=>")
        }
        (Rule::missing_equals, "=>") => error.fix("write `=`", span, "="),
        (Rule::missing_equals, _) if is_name => match keyword {
            Some(keyword) if keyword.as_rule() == Rule::VAL => {
                error.fix("a function with parameters is a `fun`", span_of(&keyword), "fun")
            }
            _ => {
                let error = error.help("to name a function, write `let f = fn x => ... in ...`");
                with_fn(site, error, end_of_previous)
            }
        },
        (Rule::missing_name, "=") if keyword.is_some_and(|word| word.as_rule() == Rule::FUN) => {
            error.help("`fun` needs a name and a parameter; `val` names any other value")
        }
        (Rule::missing_name, _) if KEYWORDS.contains(&found) => {
            error.help(format!("{shown} is a keyword"))
        }
        (Rule::missing_semicolon, "" | "val" | "fun") => {
            error.fix("end the declaration", end_of_previous, ";")
        }
        (Rule::missing_term, "fun" | "λ" | "\\") => {
            let error = error.help("a function inside a term is written `fn x => ...`");
            error.fix("write `fn`", span, if found == "fun" { "fn" } else { "fn " })
        }
        (Rule::missing_end, "" | ";" | ")") => error.fix("add it", end_of_previous, " end"),
        (Rule::missing_end_of_text, "end") => error.help("only `let val` is closed by `end`"),
        (_, "val" | "fun") => error.help("declarations come first, and each ends with `;`"),
        (_, "-" | "−" | "/" | "<" | ">") => error.help("the only operators are `+` and `*`"),
        (_, ",") => error.help("arguments are separated by spaces, as in `f x y`"),
        _ => error,
    }
}
