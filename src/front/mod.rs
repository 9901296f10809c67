//! The front end: from a source in any of the languages to a program that is accepted.

pub mod aps;
pub mod explanations;
pub mod fun;

use std::path::Path;

use clap::ValueEnum;

use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Source;
use crate::text::token::Token;
use aps::{check, syntax};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Language {
    #[default]
    Aps,
    Exp,
    Fun,
}

impl Language {
    /// The language that the end of a source's name gives; APS if it gives none.
    pub fn of(source: &Source) -> Self {
        let extension = Path::new(source.name()).extension().and_then(|end| end.to_str());
        extension.and_then(|end| Self::from_str(end, true).ok()).unwrap_or_default()
    }

    /// Every token of a text in this language, comments included.
    pub fn tokens(self, text: &str) -> Box<dyn Iterator<Item = Token<'_>> + '_> {
        match self {
            Self::Aps => Box::new(syntax::tokens(text)),
            Self::Exp | Self::Fun => Box::new(fun::syntax::tokens(text)),
        }
    }
}

/// A program that may be run.
pub enum Program {
    Aps { syntax: syntax::ast::Program, typed: check::tree::Program },
    Fun(fun::syntax::ast::Program),
}

pub struct Analysis {
    /// `None` when one of the diagnostics is an error.
    pub program: Option<Program>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses and checks a source, in the language that the end of its name gives.
pub fn analyse(source: &Source, settings: Settings) -> Analysis {
    let analysis = match Language::of(source) {
        Language::Aps => syntax::parse(source).map(|syntax| {
            let check::Checked { program, diagnostics } = check::check(source, &syntax, settings);
            Analysis { program: program.map(|typed| Program::Aps { syntax, typed }), diagnostics }
        }),
        language => fun::syntax::parse(source).map(|program| {
            let diagnostics = fun::check::check(&program, language == Language::Fun, settings);
            let is_accepted = !diagnostics.iter().any(Diagnostic::is_error);
            Analysis { program: is_accepted.then_some(Program::Fun(program)), diagnostics }
        }),
    };
    analysis.unwrap_or_else(|error| Analysis { program: None, diagnostics: vec![error] })
}

/// Formats a source in any of the languages, unless it has a syntax error.
pub fn format(source: &Source) -> Result<String, Diagnostic> {
    let text = source.text();
    Ok(match Language::of(source) {
        Language::Aps => aps::format::program(&syntax::parse(source)?, text),
        Language::Exp | Language::Fun => fun::format::program(&fun::syntax::parse(source)?, text),
    })
}
