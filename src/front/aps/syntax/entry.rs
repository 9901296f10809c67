//! An entry of the REPL: a program, commands or an expression, told apart by how it starts.

use pest::Parser;

use super::{COMMANDS, Grammar, Parsed, Rule, ast, code_tokens, errors, read, recover};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::{Source, Span};

pub enum Entry {
    Program(ast::Program),
    Commands(Vec<ast::Command>),
    Expression(ast::Expr),
}

impl Entry {
    /// Those of its outermost sequence. An expression has none.
    pub fn commands(&self) -> &[ast::Command] {
        match self {
            Self::Program(program) => &program.body.commands,
            Self::Commands(commands) => commands,
            Self::Expression(_) => &[],
        }
    }
}

pub fn parse_entry(source: &Source) -> Result<Entry, Vec<Diagnostic>> {
    match start_rule(source.text()) {
        Rule::program => recover(source).map_err(|it| vec![it])?.into_result().map(Entry::Program),
        Rule::lone_commands => parse_commands(source).map(Entry::Commands),
        _ => parse_expression(source).map(Entry::Expression),
    }
}

/// Parses a source that is one expression. It may end in `;`.
fn parse_expression(source: &Source) -> Result<ast::Expr, Vec<Diagnostic>> {
    let parsed =
        read(source, Rule::lone_expression, |builder, root, _| builder.only_expression(root));
    let Parsed { tree, mut errors, .. } = parsed.map_err(|error| vec![error])?;
    // The parser's own words for this are about a program.
    if errors.first().is_some_and(|first| first.code == Code::OutsideProgram) {
        let rest: Vec<_> =
            code_tokens(source.text()).filter(|it| it.span.start >= tree.span.end).collect();
        errors = match rest[..] {
            [only] if only.text == ";" => Vec::new(),
            [first, .., last] | [first @ last] => {
                vec![after_expression(tree.span, first.span.to(last.span))]
            }
            [] => errors,
        };
    }
    if errors.is_empty() { Ok(tree) } else { Err(errors) }
}

fn after_expression(expression: Span, rest: Span) -> Diagnostic {
    Diagnostic::new(Code::OutsideProgram, rest, "there is text after the end of the expression")
        .related(expression, "this is a whole expression")
        .help("an operator or a function comes first, inside parentheses: `(add 1 2)`")
        .fix_around("add the parentheses", "(", expression.to(rest), ")")
}

/// Parses commands with no brackets around them. They may end in a definition, or in `;`.
pub fn parse_commands(source: &Source) -> Result<Vec<ast::Command>, Vec<Diagnostic>> {
    let parsed = read(source, Rule::lone_commands, |builder, root, _| builder.commands(root));
    parsed.map_err(|error| vec![error])?.into_result()
}

/// Whether an entry lacks only what more text could bring.
pub fn is_unfinished(text: &str) -> bool {
    let start = start_rule(text);
    let Ok(pairs) = Grammar::parse(start, text) else { return false };
    let mut markers = pairs.flatten().filter(|pair| errors::is_marker(pair.as_rule()));
    markers.next().is_some_and(|first| {
        let is_final_semicolon = start == Rule::lone_commands
            && first.as_rule() == Rule::missing_command
            && markers.next().is_none();
        first.as_span().start() == text.len() && !is_final_semicolon
    })
}

/// `echo 1` is no expression either, and it gets a better message as a command.
fn start_rule(text: &str) -> Rule {
    let is_misspelt = |word: &str| COMMANDS.iter().any(|it| it.eq_ignore_ascii_case(word));
    let words: Vec<_> = code_tokens(text).map(|token| token.text).take(3).collect();
    match words[..] {
        [first, ..] if COMMANDS.contains(&first) => Rule::lone_commands,
        [first, _, ..] if is_misspelt(first) => Rule::lone_commands,
        ["["] => Rule::program,
        ["[", second, ..] if COMMANDS.contains(&second) => Rule::program,
        ["[", second, third] if is_misspelt(second) && third != ":" && second != "var" => {
            Rule::program
        }
        _ => Rule::lone_expression,
    }
}
