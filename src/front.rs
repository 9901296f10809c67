//! The front door: from a source in any of the languages to a program that is accepted.

use crate::diagnostic::Diagnostic;
use crate::settings::Settings;
use crate::source::Source;
use crate::{check, fun, syntax};

/// A program that may be run.
pub enum Program {
    Aps { syntax: syntax::ast::Program, typed: check::tree::Program },
    Fun(fun::ast::Program),
}

pub struct Analysis {
    /// `None` when one of the diagnostics is an error.
    pub program: Option<Program>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses and checks a source, in the language that the end of its name gives.
pub fn analyse(source: &Source, settings: Settings) -> Analysis {
    match syntax::parse(source) {
        Ok(syntax) => {
            let check::Checked { program, diagnostics } = check::check(source, &syntax, settings);
            Analysis { program: program.map(|typed| Program::Aps { syntax, typed }), diagnostics }
        }
        Err(error) => Analysis { program: None, diagnostics: vec![error] },
    }
}
