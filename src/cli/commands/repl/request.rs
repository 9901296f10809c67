//! What a line asks for: one of the commands that start with `:`, or else an entry to run.

use std::path::PathBuf;

use crate::text::diagnostic::wording::quote;

pub const COMMANDS: [&str; 5] = [":derive", ":help", ":load", ":quit", ":type"];

pub const HELP: &str = "\
Type a definition, a statement or an expression. If it is unfinished, go on on the next line.

  :type ENTRY               Show its type, and do not run it
  :derive ENTRY             Run it, and draw the tree of its evaluation
  :derive --typing ENTRY    Draw the tree of its typing
  :load FILE                Run a file, and keep its definitions
  :help                     Show this text
  :quit                     Leave, as Ctrl-D does

Tab completes a name. Up and Down go through earlier entries. Ctrl-C stops the current entry.";

pub enum Request {
    Entry(Action, String),
    Load(PathBuf),
    Help,
    Quit,
    /// A command that is wrong, with what to say about it.
    Mistake(String),
}

/// What to do with an entry.
#[derive(Clone, Copy)]
pub enum Action {
    Run,
    Type,
    Derive,
    DeriveType,
}

impl Request {
    /// The text of an entry may go on in the next lines.
    pub fn of(line: &str) -> Self {
        if !line.trim_start().starts_with(':') {
            return Self::Entry(Action::Run, line.into());
        }
        let (word, rest) = split_word(line);
        let entry = |action, text: &str| match text {
            "" => Self::Mistake(format!("{} needs an expression after it", quote(word))),
            _ => Self::Entry(action, text.into()),
        };
        match (command(word), split_word(rest)) {
            (Some(":type"), _) => entry(Action::Type, rest),
            (Some(":derive"), ("--typing", text)) => entry(Action::DeriveType, text),
            (Some(":derive"), _) => entry(Action::Derive, rest),
            (Some(":load"), ("" | "-", _)) => Self::Mistake("`:load` needs a file's name".into()),
            (Some(":load"), _) => Self::Load(rest.trim_matches(['"', '\'']).into()),
            (Some(":help"), _) => Self::Help,
            (Some(":quit"), _) => Self::Quit,
            _ => Self::Mistake(format!("there is no command {}; `:help` lists them", quote(word))),
        }
    }
}

/// The command that starts with this word, which may be as short as `:t`.
pub fn command(word: &str) -> Option<&'static str> {
    COMMANDS.into_iter().find(|command| word.len() > 1 && command.starts_with(word))
}

fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}
