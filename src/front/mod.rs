//! The front end: from a source in any of the languages to a program that is accepted.

pub mod aps;
pub mod draft;
pub mod explanations;
pub mod fixes;
pub mod fun;

use std::path::Path;

use clap::ValueEnum;

use crate::settings::Settings;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Source;
use crate::text::symbols::Symbols;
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

/// Parses and checks a source, in the language that the end of its name gives. The diagnostics
/// have the fixes that work.
pub fn analyse(source: &Source, settings: Settings) -> Analysis {
    let Analysis { program, diagnostics } = verdict(source, settings);
    let diagnostics = fixes::verify(source, diagnostics, &|it| verdict(it, settings).diagnostics);
    Analysis { program, diagnostics }
}

/// Like [`analyse`], but quicker for a refused program: no fix is tried, and so none is shown.
pub fn verdict(source: &Source, settings: Settings) -> Analysis {
    let analysis = match Language::of(source) {
        Language::Aps => syntax::recover(source).map(|parsed| {
            let syntax::Parsed { tree: syntax, errors, damage } = parsed;
            let checked = check::check(source, &syntax, errors, &damage, settings);
            let program = checked.program.map(|typed| Program::Aps { syntax, typed });
            Analysis { program, diagnostics: checked.diagnostics }
        }),
        language => fun::syntax::recover(source).map(|(program, errors)| {
            let diagnostics =
                fun::check::check(&program, errors, language == Language::Fun, settings);
            let is_accepted = !diagnostics.iter().any(Diagnostic::is_error);
            Analysis { program: is_accepted.then_some(Program::Fun(program)), diagnostics }
        }),
    };
    analysis.unwrap_or_else(|error| Analysis { program: None, diagnostics: vec![error] })
}

/// The source after every fix that works, but those of the `allowed` warnings. It may still be refused.
pub fn fix(source: &Source, settings: Settings, allowed: &[Code]) -> Source {
    fixes::apply_all(source, &|text| {
        let mut diagnostics = verdict(text, settings).diagnostics;
        diagnostics.retain(|diagnostic| !allowed.contains(&diagnostic.code));
        diagnostics
    })
}

/// The names of a source and what each one means, whether or not it has errors.
pub fn symbols(source: &Source, settings: Settings) -> Symbols {
    let symbols = match Language::of(source) {
        Language::Aps => syntax::recover(source)
            .map(|parsed| check::symbols(source, &parsed.tree, &parsed.damage, settings)),
        _ => fun::syntax::recover(source).map(|(program, _)| fun::check::symbols(&program)),
    };
    symbols.unwrap_or_default()
}

/// Formats a source in any of the languages, unless it has a syntax error.
pub fn format(source: &Source) -> Result<String, Diagnostic> {
    let text = source.text();
    let formatted = match Language::of(source) {
        Language::Aps => syntax::parse(source).map(|it| aps::format::program(&it, text)),
        _ => fun::syntax::parse(source).map(|it| fun::format::program(&it, text)),
    };
    formatted.map_err(|error| syntax_errors(source).into_iter().next().unwrap_or(error))
}

/// The syntax errors of a source, with the fixes that work.
pub fn syntax_errors(source: &Source) -> Vec<Diagnostic> {
    let mut errors = analyse(source, Settings::default()).diagnostics;
    errors.retain(|error| error.code.is_syntax_error());
    errors
}
