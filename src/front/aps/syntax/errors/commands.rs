//! Commands that start with the wrong word, lack a part, or are not separated as they should be.

use super::site::Site;
use super::{blocks, statements};
use crate::front::aps::syntax::{COMMANDS, Rule, span_of};
use crate::text::diagnostic::wording::{nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

pub fn recognise(site: &Site<'_>) -> Option<Diagnostic> {
    match site.missing {
        Rule::missing_command => missing_command(site),
        Rule::missing_block_end => missing_separator(site),
        Rule::missing_block => blocks::missing_block(site),
        _ => None,
    }
}

fn missing_command(site: &Site<'_>) -> Option<Diagnostic> {
    let (previous, found, next) = (site.previous, site.found, site.peek(1));
    Some(match (previous.text, found.text) {
        // A program without its brackets ends with the text.
        (";", "]" | "") if found.text == "]" || site.inside == Rule::program => {
            Diagnostic::new(Code::Semicolon, previous.span, "no `;` goes after the last command")
                .label("`;` separates commands; it does not end them")
                .fix("remove it", previous.span, "")
        }
        ("[", "]") => blocks::empty_block(site),
        (_, ";") => site.error(Code::Semicolon, "there is no command before this `;`").fix(
            "remove it",
            found.span,
            "",
        ),
        (_, "if") => site
            .error(Code::MalformedConditional, "as a statement, the conditional is `IF`")
            .label("`if` is the expression, which chooses between values")
            .fix("write it in capitals", found.span, "IF"),
        (_, "REC") if matches!(next.text, "FUN" | "PROC") => site
            .error(Code::MisspeltKeyword, format!("`REC` comes after `{}`", next.text))
            .fix("swap them", found.span.to(next.span), format!("{} REC", next.text)),
        (_, "(") if next.starts_command() => {
            let error = site.error(Code::UnexpectedToken, "a command takes no parentheses");
            site.closing(1).into_iter().fold(error, |error, closing| {
                error.fix_all("remove them", [(found.span, ""), (closing.span, "")])
            })
        }
        (_, "[") if next.starts_command() => site
            .expected(Code::UnexpectedToken, "a block is not a command")
            .help("only `PROC`, `FUN`, `IF` and `WHILE` take a block, with no `;` before it"),
        (_, "int" | "bool") => site
            .error(Code::UnexpectedToken, "a definition starts with a keyword, not with a type")
            .help("write `VAR x int` for a variable, or `CONST x int 1` for a constant")
            .fix(
                "define a variable",
                found.span.to(next.span),
                format!("VAR {} {}", next.text, found.text),
            ),
        // A body that starts with `[x]` was taken for a block, for want of a `:`.
        ("[", _) if found.kind == Kind::Name && is_untyped_parameter(site) => {
            let message = format!("the parameter {} has no type", quote(found.text));
            let error = site.error(Code::MalformedParameters, message);
            let error = error.label("parameters are written `[x:int, b:bool]`");
            super::types::propose_types(error, Span::at(found.span.end), ":", "")
        }
        _ if next.text == "=" || (next.text == ":" && site.peek(2).text == "=") => site
            .error(Code::UnexpectedToken, "an assignment is written with `SET`")
            .label(format!("expected `SET {} value`", found.text))
            .fix(
                "use `SET`",
                Span {
                    end: site.peek(if next.text == "=" { 2 } else { 3 }).span.start,
                    ..found.span
                },
                format!("SET {} ", found.text),
            ),
        _ if found.text == "vset" => return statements::bare_expression(site),
        _ => return misspelt_command(site).or_else(|| statements::bare_expression(site)),
    })
}

fn is_untyped_parameter(site: &Site<'_>) -> bool {
    let is_whole_list = site.peek(1).text == "]" && site.peek(2).starts_expression();
    site.outer(1) == Some(Rule::function) && (is_whole_list || site.peek(1).text == ",")
}

/// The keyword that a word at the start of a command was most likely meant to be.
pub fn meant_command(word: Token<'_>) -> Option<&'static str> {
    match word.text.to_ascii_uppercase().as_str() {
        "PRINT" | "PRINTLN" | "WRITE" => Some("ECHO"),
        "FUNCTION" | "DEF" => Some("FUN"),
        "PROCEDURE" => Some("PROC"),
        "LET" | "VAL" | "CONSTANT" => Some("CONST"),
        "RET" => Some("RETURN"),
        "FUNREC" => Some("FUN REC"),
        "PROCREC" => Some("PROC REC"),
        // A short word in lower case is near some keyword, and is far more likely to be a name.
        upper if upper == word.text || upper.len() > 3 => nearest(upper, COMMANDS.iter().copied()),
        upper => COMMANDS.iter().copied().find(|&keyword| keyword == upper),
    }
}

fn misspelt_command(site: &Site<'_>) -> Option<Diagnostic> {
    let word = site.found;
    let error = site.error(Code::MisspeltKeyword, format!("unknown command {}", quote(word.text)));
    let glued = COMMANDS.iter().find_map(|keyword| {
        let rest = word.text.strip_prefix(keyword)?;
        rest.starts_with(|it: char| !it.is_ascii_uppercase()).then_some(keyword.len())
    });
    if let Some(length) = glued {
        let error = error.label("letters and digits that touch are one word");
        return Some(error.fix("add a space", Span::at(word.span.first(length).end), " "));
    }
    match meant_command(word) {
        Some(keyword) if keyword.eq_ignore_ascii_case(word.text) => {
            Some(error.label("commands are in capitals").fix(
                format!("write `{keyword}`"),
                word.span,
                keyword,
            ))
        }
        Some(keyword) => Some(error.fix(format!("did you mean `{keyword}`?"), word.span, keyword)),
        None if word.text.len() > 1 && word.text.bytes().all(|it| it.is_ascii_uppercase()) => {
            Some(error.help(format!("the commands are {}", COMMANDS.join(", "))))
        }
        None => None,
    }
}

/// In `FUN rec f`, the word was taken for the function's name.
pub fn misspelt_rec(site: &Site<'_>) -> Option<Diagnostic> {
    let word = site.previous;
    let is_function = matches!(site.inside, Rule::function | Rule::procedure);
    (is_function && site.found.kind == Kind::Name && nearest(word.text, ["REC"]).is_some()).then(
        || {
            Diagnostic::new(
                Code::MisspeltKeyword,
                word.span,
                format!("unknown keyword {}", quote(word.text)),
            )
            .fix("a recursive definition has `REC`", word.span, "REC")
        },
    )
}

/// A value after `VAR x int`. `sign` is what stands before it, such as `=`, and may be empty.
pub fn initial_value(site: &Site<'_>, sign: Span) -> Option<Diagnostic> {
    let last = site.parts.last().filter(|last| last.as_rule() == Rule::variable)?;
    let name = last.clone().into_inner().next()?;
    let touches =
        site.source.text()[sign.range().end..].starts_with(|it: char| !it.is_whitespace());
    let set = format!("; SET {}{}", name.as_str(), if touches { " " } else { "" });
    let error = site.error(Code::UnexpectedToken, "`VAR` takes no initial value");
    Some(error.fix("set it afterwards", site.gap().to(sign), set))
}

fn missing_separator(site: &Site<'_>) -> Option<Diagnostic> {
    let (found, last) = (site.found, site.parts.last()?);
    let line = |span: Span| site.source.position(span.start).line;
    let starts_line = line(found.span) > line(site.previous.span);
    if found.starts_command() || (starts_line && meant_command(found).is_some()) {
        return Some(
            Diagnostic::new(Code::Semicolon, site.gap(), "a `;` is missing between two commands")
                .label("expected `;` here")
                .related(found.span, "the next command starts here")
                .fix("add it", site.gap(), ";"),
        );
    }
    let is_separator = site.peek(1).starts_command() && found.text != ")";
    if found.text == "," && last.as_rule() == Rule::variable && site.peek(1).kind == Kind::Name {
        let error = site.error(Code::Semicolon, "each variable needs a `VAR` of its own");
        return Some(error.fix("start another definition", found.span, "; VAR"));
    }
    if found.text == "," || (found.text.len() == 1 && !found.starts_expression() && is_separator) {
        let message = format!("commands are separated by `;`, not {}", quote(found.text));
        return Some(site.error(Code::Semicolon, message).fix(
            "use `;`",
            site.gap().to(found.span),
            ";",
        ));
    }
    if last.as_rule() == Rule::variable && found.starts_expression() && found.text != "[" {
        return initial_value(site, site.gap());
    }
    let value = last.clone().into_inner().next_back();
    if let Some(lambda) = value.filter(|it| it.as_rule() == Rule::lambda)
        && !site.phrase().is_empty()
        && found.starts_expression()
    {
        let whole = site.phrase_from(span_of(&lambda));
        let message = "an application needs its parentheses";
        let error = Diagnostic::new(Code::MalformedApplication, whole, message)
            .label("an anonymous function is applied by writing `([x:int] body argument)`");
        return Some(error.fix_around("add them", "(", whole, ")"));
    }
    let opens_block = found.text == "[" && site.outer(1) == Some(Rule::if_statement);
    (found.starts_expression() && !opens_block).then(|| {
        let error = site.error(
            Code::UnexpectedToken,
            format!("expected `;` or `]`, found {}", quote(found.text)),
        );
        let error = error.related(span_of(last), "this command is already complete");
        super::form(last.as_rule()).into_iter().fold(error, Diagnostic::help)
    })
}
