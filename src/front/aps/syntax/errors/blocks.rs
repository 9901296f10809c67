//! Blocks that are missing, are empty, or end as they may not.

use super::site::Site;
use crate::front::aps::syntax::{Rule, span_of};
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

const NO_EFFECT: &str =
    "where there is nothing to do, write a statement with no effect, such as `SET x x`";

/// Whether it is a word that other languages put between the parts of a conditional or a loop.
pub fn is_filler(word: Token<'_>) -> bool {
    ["then", "else", "do"].iter().any(|filler| filler.eq_ignore_ascii_case(word.text))
}

pub fn missing_block(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    let code = if site.inside == Rule::if_statement {
        Code::MalformedConditional
    } else {
        Code::UnexpectedToken
    };
    if (is_filler(found) || matches!(found.text, ";" | ",")) && site.peek(1).text == "[" {
        let error = site.expected(code, format!("no {} goes before a block", quote(found.text)));
        let span = if is_filler(found) { site.found_and_spaces() } else { found.span };
        return Some(error.fix("remove it", span, ""));
    }
    if is_filler(found) && site.peek(1).starts_command() {
        let error = site.expected(code, format!("no {} goes before a block", quote(found.text)));
        let end = Span::at(site.peek(site.end_of_command(1) - 1).span.end);
        return Some(error.fix_all("write a block", [(found.span, "["), (end, " ]")]));
    }
    if found.text == "(" && site.peek(1).starts_command() {
        let error = site.expected(code, "a block is written in square brackets");
        return Some(site.closing(1).into_iter().fold(error, |error, closing| {
            error.fix_all("use `[` and `]`", [(found.span, "["), (closing.span, "]")])
        }));
    }
    if site.inside == Rule::if_statement && site.parts.len() == 2 && !found.starts_expression() {
        let keyword = span_of(site.path.last()?).first(2);
        let error = Diagnostic::new(code, keyword, "an `IF` needs two blocks")
            .label("this has no block for a false condition")
            .related(site.gap(), "expected a second block here")
            .help(NO_EFFECT);
        let ends_here = matches!(found.text, ";" | "]");
        return Some(if ends_here { with_idle_block(site, error, site.gap(), " ") } else { error });
    }
    if found.starts_command() {
        let error = site.expected(code, "even a single command needs the brackets of a block");
        return Some(with_brackets(site, error));
    }
    if site.inside == Rule::if_statement && found.starts_expression() {
        let error = site.expected(code, "the branches of `IF` are blocks, not expressions");
        return Some(error.help("to choose between values, use `(if condition a b)`"));
    }
    None
}

/// Proposes brackets around the command found, and around those that are indented under it.
pub fn with_brackets(site: &Site<'_>, error: Diagnostic) -> Diagnostic {
    let outer = site.source.position(site.opening(0).start).column;
    let indentation = site.indentation(0).filter(|&column| column > outer);
    let mut end = site.end_of_command(0);
    while indentation.is_some()
        && site.peek(end).text == ";"
        && site.peek(end + 1).starts_command()
        && site.indentation(end + 1) == indentation
    {
        end = site.end_of_command(end + 1);
    }
    let mut blocks = vec![site.span_ahead(0, end)];
    if site.inside == Rule::if_statement && site.peek(end).starts_command() {
        blocks.push(site.span_ahead(end, site.end_of_command(end)));
    }
    let edits = blocks.iter().flat_map(|it| [(Span::at(it.start), "[ "), (Span::at(it.end), " ]")]);
    error.fix_all("add them", edits)
}

pub fn empty_block(site: &Site<'_>) -> Diagnostic {
    let span = site.previous.span.to(site.found.span);
    let error = Diagnostic::new(Code::BlockEnd, span, "a block cannot be empty")
        .label("expected at least one statement")
        .help(NO_EFFECT);
    // Elsewhere, what was meant to be in the block is not known.
    if site.outer(1) != Some(Rule::if_statement) {
        return error;
    }
    with_idle_block(site, error, span, "")
}

/// Proposes a block that does nothing: one that sets the nearest variable to itself, if there is one.
fn with_idle_block(site: &Site<'_>, error: Diagnostic, place: Span, before: &str) -> Diagnostic {
    let sets = |two: &&[Token<'_>]| two[0].text == "SET" && two[1].kind == Kind::Name;
    let variable = site.tokens[..site.index].windows(2).rev().find(sets).map(|two| two[1].text);
    let statements = variable.map(|name| format!("SET {name} {name}")).into_iter();
    statements.chain(["WHILE false [ ECHO 0 ]".to_owned()]).fold(error, |error, statement| {
        error.fix("write a block that does nothing", place, format!("{before}[ {statement} ]"))
    })
}

pub fn after_return(returning: Span, next: Span) -> Diagnostic {
    Diagnostic::new(Code::Unreachable, next, "nothing may follow `RETURN`")
        .label("this can never run")
        .related(returning, "`RETURN` must be the last command of its block")
}

pub fn ends_in_definition(definition: Span) -> Diagnostic {
    Diagnostic::new(Code::BlockEnd, definition, "a block cannot end in a definition")
        .label("nothing comes after this to use it")
        .help("end the block with a statement, such as `ECHO`, or remove the definition")
}
