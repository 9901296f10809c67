//! Finds the loops that plainly never end once they start, so that no fix makes one.
//!
//! Only the plainest are found: those with nothing in them that could change their condition.

use rustc_hash::FxHashSet;

use super::check::PRIMITIVES;
use super::syntax::ast::{Block, Body, Command, CommandKind, Place};
use super::syntax::{self, code_tokens};
use crate::text::source::{Source, Span};
use crate::text::token::Kind;

/// Each loop is read whole, so only this many are read, innermost first.
const MAX_LOOPS: usize = 16;

/// Whether the `edited` places, which are in order, have a part in an endless loop. They have if
/// they are in the loop, or in a command that gives a value to a name of its condition.
pub fn is_caused_by(source: &Source, edited: &[Span]) -> bool {
    let parsed = source.text().contains("WHILE").then(|| syntax::recover(source).ok()).flatten();
    let Some(parsed) = parsed else { return false };
    let is_edited = |span: Span| {
        let first = edited.partition_point(|edit| edit.end < span.start);
        edited.get(first).is_some_and(|edit| edit.start <= span.end)
    };
    let mut commands = Vec::new();
    flatten(&parsed.tree.body, &mut commands);
    let edited_commands = commands.iter().filter(|command| is_edited(command.span));
    let edited_names: FxHashSet<_> = edited_commands.filter_map(|it| valued_name(it)).collect();
    let loops = commands.iter().filter_map(|command| {
        let CommandKind::While { condition, .. } = &command.kind else { return None };
        let test = source.slice(condition.span);
        let is_involved = match test {
            "false" => false,
            // Whoever writes `WHILE true` means it.
            "true" => is_edited(condition.span),
            _ => is_edited(command.span) || names(test).any(|name| edited_names.contains(name)),
        };
        (is_involved && !parsed.damage.touches(command.span)).then_some((test, command.span))
    });
    loops.take(MAX_LOOPS).any(|(test, whole)| !may_end(test, source.slice(whole)))
}

/// Lists every command, each after those that it holds.
fn flatten<'a>(block: &'a Block, all: &mut Vec<&'a Command>) {
    for command in &block.commands {
        match &command.kind {
            CommandKind::If { then, otherwise, .. } => {
                flatten(then, all);
                flatten(otherwise, all);
            }
            CommandKind::While { body, .. } => flatten(body, all),
            CommandKind::Function(function) => {
                if let Body::Block(body) = &function.body {
                    flatten(body, all);
                }
            }
            _ => {}
        }
        all.push(command);
    }
}

fn valued_name(command: &Command) -> Option<&str> {
    match &command.kind {
        CommandKind::Const { name, .. } | CommandKind::Set { target: Place::Name(name), .. } => {
            Some(&name.text)
        }
        _ => None,
    }
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    code_tokens(text).filter(|token| token.kind == Kind::Name).map(|token| token.text)
}

/// Whether the loop returns, runs code from elsewhere, or sets something that its test reads.
fn may_end(test: &str, whole_loop: &str) -> bool {
    let mut read: FxHashSet<_> = names(test).collect();
    let is_pure = |name: &str| name != "vset" && PRIMITIVES.iter().any(|it| it.0 == name);
    let tokens: Vec<_> = code_tokens(whole_loop).collect();
    tokens.windows(3).any(|three| match (three[0].text, three[1].text) {
        ("RETURN" | "CALL", _) | ("(", "(") => true,
        ("(", callee) => three[1].kind == Kind::Name && !is_pure(callee),
        ("SET", "(") => read.contains("nth"),
        ("SET", name) => read.contains(name) && three[2].text != name,
        // From here on, the name is another variable.
        ("VAR", name) => {
            read.remove(name);
            false
        }
        _ => false,
    })
}
