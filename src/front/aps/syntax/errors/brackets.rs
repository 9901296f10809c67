//! Brackets that do not match, and text outside those of the program.

use super::site::Site;
use crate::front::aps::syntax::Rule;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::source::Span;
use crate::text::token::Token;

pub fn outside_program(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    // The bracket of a lone `[x:int] e` was taken for the program's.
    let is_lambda = site.outer(1) == Some(Rule::program)
        && site.previous.text == "["
        && site.peek(1).text == ":";
    if !matches!(site.missing, Rule::missing_program | Rule::missing_end) && !is_lambda {
        return None;
    }
    let mut tokens = site.tokens.iter().copied();
    let (first, last) = (site.tokens.first()?, site.tokens.last()?);
    if site.missing == Rule::missing_end {
        return Some(after_program(site, found.span.to(last.span)));
    }
    let whole = first.span.to(last.span);
    if (first.starts_expression() || first.text == "if") && !tokens.any(Token::starts_command) {
        let is_bare = first.span != last.span && !matches!(first.text, "(" | "[");
        let (before, after) = if is_bare { ("[ ECHO (", ") ]") } else { ("[ ECHO ", " ]") };
        return Some(
            Diagnostic::new(Code::OutsideProgram, whole, "an expression alone is not a program")
                .label("a program is a block of commands")
                .fix_around("to print its value, use `ECHO`", before, whole, after),
        );
    }
    let error = site
        .error(Code::OutsideProgram, "a program is written between `[` and `]`")
        .label("expected `[` before this");
    Some(match (first.text, last.text) {
        _ if is_lambda => return None,
        ("(", ")") => error.fix_all("use square brackets", [(first.span, "["), (last.span, "]")]),
        _ if !first.starts_command() => error,
        _ if unclosed_blocks(site.tokens) < 0 => {
            error.fix("open the program", Span::at(whole.start), "[ ")
        }
        _ => error.fix_around("add the brackets", "[ ", whole, " ]"),
    })
}

fn after_program(site: &Site<'_>, rest: Span) -> Diagnostic {
    if matches!(site.found.text, "]" | ")") {
        return lexical::unopened(site.found);
    }
    let error = site
        .error(Code::OutsideProgram, "there is text after the end of the program")
        .label("expected the end of the file")
        .related(site.previous.span, "this `]` ends the program");
    if site.source.slice(rest).chars().all(|it| matches!(it, ';' | '.')) {
        error.fix("remove it", rest, "")
    } else if unclosed_blocks(site.tokens) < 0 {
        with_extra_bracket(site, error)
    } else {
        error.help("a file holds one program, with all its commands in one pair of brackets")
    }
}

/// One `]` too many ends the program early. Each is tried, and is offered if no other works.
fn with_extra_bracket(site: &Site<'_>, mut error: Diagnostic) -> Diagnostic {
    const MAX_GUESSES: usize = 40;
    let title = "remove the `]` that is too many";
    let before = &site.tokens[..site.index];
    let with_spaces = |index: usize| {
        let start = before[index].span.range().start;
        Span::new(site.source.text()[..start].trim_end_matches(' ').len(), start + 1)
    };
    let closers = (1..before.len()).rev().filter(|&index| before[index].text == "]");
    // Of several in a row, it does not matter which one goes.
    for index in closers.filter(|&index| before[index - 1].text != "]").take(MAX_GUESSES) {
        error = error.guess(title, with_spaces(index), "");
    }
    error
}

pub fn unbalanced(site: &Site<'_>) -> Option<Diagnostic> {
    let found = site.found;
    let ends_command = matches!(found.text, "" | ";" | "]") || found.starts_command();
    let unclosed = |bracket, closer: &str| {
        let label = format!("expected `{}` before this", closer.trim());
        let error = lexical::unclosed(bracket, site.opening(0));
        let error = if found.text.is_empty() { error } else { error.related(found.span, label) };
        error.fix("close it", site.gap(), closer)
    };
    Some(match (site.missing, found.text) {
        (Rule::missing_parenthesis, _) if ends_command || found.text == "[" => unclosed("(", ")"),
        (Rule::missing_parameters_end | Rule::missing_block_end, ")")
            if unclosed_blocks(site.tokens) > 0 =>
        {
            lexical::unclosed("[", site.opening(0))
                .related(found.span, "`)` does not close it")
                .fix("use a square bracket", found.span, "]")
        }
        (Rule::missing_parameters_end, _) => unclosed("[", "]"),
        (Rule::missing_block_end, ")") => lexical::unopened(found),
        (Rule::missing_block_end, "[") if site.outer(1) == Some(Rule::if_statement) => {
            unclosed("[", " ]")
        }
        (Rule::missing_block_end | Rule::missing_command, "") => match misaligned_block(site) {
            Some(block) => lexical::unclosed("[", block.opening)
                .related(block.outside, "by its indentation, this is outside the block")
                .fix("close it", block.end, " ]"),
            None if site.missing == Rule::missing_command => {
                lexical::unclosed("[", site.opening(0)).fix("close it", site.previous.span, " ]")
            }
            None => unclosed("[", " ]"),
        },
        // Something else is missing too, so adding `)` here would not be enough.
        (Rule::missing_argument | Rule::missing_expression, _)
            if (ends_command || found.text == "[") && site.source.slice(site.opening(0)) == "(" =>
        {
            let error = lexical::unclosed("(", site.opening(0))
                .related(site.gap(), "the expression is still incomplete here");
            super::form(site.inside).into_iter().fold(error, Diagnostic::help)
        }
        _ => return None,
    })
}

/// How many more `[` than `]` the whole text has.
pub fn unclosed_blocks(tokens: &[Token<'_>]) -> i32 {
    tokens.iter().map(|it| i32::from(it.text == "[") - i32::from(it.text == "]")).sum()
}

struct Misaligned {
    opening: Span,
    /// Where its `]` should be.
    end: Span,
    /// The first token that is indented as if it were after that `]`.
    outside: Span,
}

/// When a `]` is missing, every later one pairs with the wrong `[`, and the grammar notices only at
/// the outermost. The indentation shows which it was: a command that starts further left than the
/// first of its block, or a `]` further left than the line of its `[`.
fn misaligned_block(site: &Site<'_>) -> Option<Misaligned> {
    let column = |token: &Token<'_>| site.source.position(token.span.start).column;
    // For each open bracket, the indentation of its line and the column of its first token.
    let mut open: Vec<(Span, u32, u32)> = Vec::new();
    let (mut line, mut indentation) = (0, 0);
    for (index, token) in site.tokens.iter().enumerate() {
        let position = site.source.position(token.span.start);
        let starts_line = position.line != line;
        if starts_line {
            (line, indentation) = (position.line, position.column);
        }
        if let [_, .., (opening, outer, first)] = open[..]
            && starts_line
        {
            let previous = site.tokens[index - 1];
            let is_outside = match token.text {
                "]" => indentation < outer,
                _ => previous.text == ";" && indentation < first && indentation <= outer,
            };
            if is_outside {
                let last = site.tokens[index - 1 - usize::from(previous.text == ";")];
                return Some(Misaligned {
                    opening,
                    end: Span::at(last.span.end),
                    outside: token.span,
                });
            }
        }
        match token.text {
            "[" => {
                open.push((token.span, indentation, site.tokens.get(index + 1).map_or(0, column)))
            }
            "]" => drop(open.pop()),
            _ => {}
        }
    }
    None
}
