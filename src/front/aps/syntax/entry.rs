//! An entry of the REPL: a program, commands or an expression, told apart by how it starts.

use pest::Parser;

use super::{COMMANDS, Grammar, Rule, ast, code_tokens, errors, read, recover};
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Source;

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
    let one = |error| vec![error];
    match start_rule(source.text()) {
        Rule::program => recover(source).map_err(one)?.into_result().map(Entry::Program),
        Rule::lone_commands => parse_commands(source).map(Entry::Commands),
        start => {
            let parsed = read(source, start, |builder, root, _| builder.only_expression(root));
            parsed.map_err(one)?.into_result().map(Entry::Expression)
        }
    }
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
