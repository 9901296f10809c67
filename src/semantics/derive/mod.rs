//! Derivation trees, drawn from what the real checker and interpreters report as they work.
//!
//! No rule is written here. [`typing`], [`aps`] and [`fun`] put the reports into the notation of
//! the courses and build a [`tree`]; [`text`], [`latex`] and [`html`] draw it.

mod aps;
mod draw;
mod fun;
mod notation;
mod tree;
mod typing;

use std::collections::BTreeSet;
use std::io;

use crate::front::aps::check::{self, Subject};
use crate::front::aps::syntax;
use crate::front::{self, Language, Program};
use crate::semantics::eval::{self, Limits, Stop};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Source;
use crate::text::token::{COMMANDS, code_tokens};
use notation::excerpt::Excerpts;

pub use draw::{html, latex, text};
pub use tree::{Bounds, Derivation};

#[derive(Clone, Copy)]
pub struct Request {
    pub settings: Settings,
    /// Whether to derive a type, and not an evaluation.
    pub typing: bool,
    /// Whether a lone expression of APS may stand for a program.
    pub is_snippet: bool,
    pub bounds: Bounds,
    pub steps: u64,
}

pub struct Derived {
    /// `None` if the text is refused before any rule is tried.
    pub derivation: Option<Derivation>,
    pub title: String,
    pub diagnostics: Vec<Diagnostic>,
    pub verdict: Verdict,
}

pub enum Verdict {
    Derived,
    Refused,
    Stopped(Stop),
}

/// An ill-typed program has no evaluation, so it gets its typing derivation whichever is asked for.
pub fn derive(source: &Source, request: Request) -> Derived {
    if Language::of(source) != Language::Aps {
        return derive_fun(source, request);
    }
    let has_command = code_tokens(source.text()).any(|token| COMMANDS.contains(&token.text));
    let derived = if request.is_snippet && !has_command {
        syntax::parse_expression(source)
            .map(|expression| derive_aps(source, Subject::Expression(&expression), request))
    } else {
        syntax::parse(source).map(|program| derive_aps(source, Subject::Program(&program), request))
    };
    derived.unwrap_or_else(|error| Derived::refused(vec![error]))
}

/// The names of the rules in a program's typing or evaluation tree.
pub fn rules_applied(source: &Source, settings: Settings, typing: bool) -> BTreeSet<&'static str> {
    let bounds = Bounds { depth: usize::MAX, size: 100_000 };
    let request = Request { settings, typing, is_snippet: false, bounds, steps: 100_000 };
    let nodes = derive(source, request).derivation.into_iter().flat_map(|tree| tree.nodes);
    let rule = |node| if let tree::Node::Inference(it) = node { it.name } else { None };
    nodes.filter_map(rule).collect()
}

/// A snippet is Fun if it has a symbol that only Fun has. APS has `*` too, but only before `->`.
pub fn language_of_snippet(text: &str) -> Language {
    let has = |symbols: &[&str]| code_tokens(text).any(|token| symbols.contains(&token.text));
    let is_aps = has(COMMANDS) || has(&["->"]) || !has(&["=", "⇒", "+", "*"]);
    if is_aps { Language::Aps } else { Language::Fun }
}

fn derive_aps(source: &Source, subject: Subject<'_>, request: Request) -> Derived {
    let Request { settings, bounds, .. } = request;
    let comments = &crate::text::lexical::check(source).unwrap_or_default();
    let excerpts = Excerpts { source, comments };

    let limits = check::derivation::Bounds { steps: bounds.size, depth: bounds.depth };
    let checked = check::derive(source, subject, settings, limits);
    if request.typing || !checked.errors.is_empty() {
        return Derived {
            derivation: Some(typing::derivation(&checked, excerpts, bounds)),
            title: format!("Typing of `{}`", source.name()),
            verdict: if checked.errors.is_empty() { Verdict::Derived } else { Verdict::Refused },
            diagnostics: checked.errors,
        };
    }

    let mut recording = aps::Recording::new(excerpts, settings, bounds);
    let (limits, output) = (request.limits(), &mut io::sink());
    let outcome = match subject {
        Subject::Program(program) => {
            eval::aps::run(program, settings, limits, output, &mut recording)
        }
        Subject::Expression(expression) => {
            eval::aps::run_expression(expression, settings, limits, &mut recording)
        }
    };
    Derived {
        derivation: Some(
            recording.finish(outcome.as_ref().err().map(|failure| failure.to_string())),
        ),
        title: format!("Evaluation of `{}`", source.name()),
        diagnostics: Vec::new(),
        verdict: Verdict::of(outcome),
    }
}

fn derive_fun(source: &Source, request: Request) -> Derived {
    let Request { settings, bounds, .. } = request;
    let front::Analysis { program, diagnostics } = front::analyse(source, settings);
    let Some(Program::Fun(program)) = &program else { return Derived::refused(diagnostics) };
    let mut recording = fun::Recording::new(program, bounds);
    let outcome =
        eval::fun::run(program, settings, request.limits(), &mut io::sink(), &mut recording);
    Derived {
        derivation: Some(
            recording.finish(outcome.as_ref().err().map(|failure| failure.to_string())),
        ),
        title: format!("Evaluation of `{}`, {}", source.name(), settings.semantics),
        diagnostics,
        verdict: Verdict::of(outcome),
    }
}

impl Request {
    fn limits(self) -> Limits {
        Limits { steps: Some(self.steps), course_only: false }
    }
}

impl Derived {
    fn refused(diagnostics: Vec<Diagnostic>) -> Self {
        Self { derivation: None, title: String::new(), diagnostics, verdict: Verdict::Refused }
    }
}

impl Verdict {
    fn of(outcome: eval::Outcome<()>) -> Self {
        outcome.map_or_else(|failure| Self::Stopped(failure.into_stop()), |()| Self::Derived)
    }
}
