//! What `run`, `eval` and `derive` work on: a file, or the text after `--expr`.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::failure::{Failure, Outcome};
use super::flags::Flags;
use crate::front::aps::check::tree::{Base, Storable};
use crate::front::aps::check::{self, Definitions, EntryType};
use crate::front::aps::syntax::{self, Damage, Entry, ast};
use crate::front::{Language, Program};
use crate::semantics::derive;
use crate::settings::Settings;
use crate::text::source::Source;

#[derive(clap::Args)]
pub struct Subject {
    /// The program, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "expr")]
    file: Option<PathBuf>,
    /// Take this text in place of a file: an expression or a program of APS, or a term of Fun
    #[arg(long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    expr: Option<String>,
}

pub enum Accepted {
    /// An expression of type `int` becomes the program that echoes it.
    Program(Program),
    /// An expression of APS of another type.
    Value(ast::Expr, EntryType),
}

impl Subject {
    /// An empty path if there is no file.
    pub fn file(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new(""))
    }

    pub fn is_snippet(&self) -> bool {
        self.expr.is_some()
    }

    pub fn read(&self, flags: &Flags) -> Outcome<Source> {
        let Some(text) = &self.expr else { return self.read_file(flags) };
        let mut tokens = syntax::code_tokens(text);
        Ok(match flags.language.unwrap_or_else(|| derive::language_of_snippet(text)) {
            Language::Aps if tokens.next().is_some_and(|first| first.starts_command()) => {
                Source::new("<expr>", format!("[ {text}\n]"))
            }
            Language::Aps => Source::new("<expr>", text),
            Language::Exp => Source::new("<expr>.exp", text),
            Language::Fun => Source::new("<expr>.fun", text),
        })
    }

    fn read_file(&self, flags: &Flags) -> Outcome<Source> {
        let name = self.file().to_string_lossy();
        let looks_like_code = name.starts_with(['(', '[']) || name.contains([' ', '+']);
        flags.read(self.file()).map_err(|failure| match failure {
            Failure::Usage(message) if looks_like_code && self.file().extension().is_none() => {
                Failure::Usage(format!("{message}; for a text in place of a file, use `--expr`"))
            }
            other => other,
        })
    }

    /// Checks what [`Self::read`] gave, and reports its diagnostics.
    pub fn accept(&self, source: &Source, flags: &Flags, settings: Settings) -> Outcome<Accepted> {
        let is_aps_snippet = self.is_snippet() && Language::of(source) == Language::Aps;
        if is_aps_snippet && !derive::has_command(source.text()) {
            let (entry, mut types) =
                Definitions::new(settings).check(source).map_err(|errors| {
                    flags.messages.report(source, &errors);
                    Failure::Refused
                })?;
            if let (Entry::Expression(expression), Some(ty)) = (entry, types.pop()) {
                let is_integer = matches!(ty.data, Some(Storable { base: Base::Int, depth: 0 }));
                let program = is_integer.then(|| echo(source, &expression, settings)).flatten();
                return Ok(program.map_or(Accepted::Value(expression, ty), Accepted::Program));
            }
        }
        flags.accept(source, settings).map(Accepted::Program)
    }
}

/// `[ ECHO expression ]`, with the positions that the expression has in its own text.
fn echo(source: &Source, expression: &ast::Expr, settings: Settings) -> Option<Program> {
    let (kind, span) = (ast::CommandKind::Echo(expression.clone()), expression.span);
    let body = ast::Block { commands: vec![ast::Command { kind, span }], span };
    let syntax = ast::Program { body, comments: Vec::new() };
    let typed = check::check(source, &syntax, Vec::new(), &Damage::default(), settings).program?;
    Some(Program::Aps { syntax, typed })
}
