//! Derivation trees, drawn from what the real checker and interpreters report as they work.
//!
//! No rule is written here. [`typing`], [`aps`] and [`fun`] put the reports into the [`notation`]
//! of the courses and build a [`tree`]; [`text`], [`latex`] and [`html`] draw it.

mod applied;
pub mod aps;
mod draw;
pub mod fun;
mod notation;
mod tree;
pub mod typing;

use std::io;

use crate::front::aps::check::{self, Definitions, Subject};
use crate::front::aps::syntax::{self, Entry};
use crate::front::{self, Language, Program};
use crate::semantics::eval::{self, Limits, Stop};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::lexical;
use crate::text::source::Source;

pub use applied::rules_applied;
pub use draw::{html, latex, text};
pub use notation::excerpt::Excerpts;
pub use tree::{Bounds, Derivation};

#[derive(Clone, Copy)]
pub struct Request {
    pub settings: Settings,
    /// Whether to derive a type, and not an evaluation.
    pub typing: bool,
    /// Whether a lone expression of APS may stand for a program.
    pub is_snippet: bool,
    pub bounds: Bounds,
    pub limits: Limits,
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
    if request.is_snippet && !has_command(source.text()) {
        let derived = match syntax::parse_entry(source) {
            Ok(Entry::Expression(it)) => derive_aps(source, Subject::Expression(&it), request),
            _ => Derived::refused(Vec::new()),
        };
        return derived.or_refused_for(|| {
            Definitions::new(request.settings).check(source).err().unwrap_or_default()
        });
    }
    let derived =
        syntax::parse(source).map(|it| derive_aps(source, Subject::Program(&it), request));
    let derived = derived.unwrap_or_else(|_| Derived::refused(Vec::new()));
    derived.or_refused_for(|| front::analyse(source, request.settings).diagnostics)
}

/// Whether a text of APS is more than an expression.
pub fn has_command(text: &str) -> bool {
    syntax::code_tokens(text).any(|token| syntax::COMMANDS.contains(&token.text))
}

/// A snippet is Fun if it has a symbol that only Fun has. APS has `*` too, but only before `->`.
pub fn language_of_snippet(text: &str) -> Language {
    let has = |symbols: &[&str]| syntax::code_tokens(text).any(|it| symbols.contains(&it.text));
    let is_aps = has_command(text) || has(&["->"]) || !has(&["=", "⇒", "+", "*"]);
    if is_aps { Language::Aps } else { Language::Fun }
}

fn derive_aps(source: &Source, subject: Subject<'_>, request: Request) -> Derived {
    let Request { settings, bounds, limits, .. } = request;
    let excerpts =
        Excerpts { text: source.text(), comments: &lexical::comments(source.text()), settings };

    let checked = check::derive(source, subject, settings, bounds.into());
    if request.typing || !checked.errors.is_empty() {
        return Derived {
            derivation: Some(typing::derivation(&checked, excerpts, bounds)),
            title: format!("Typing of `{}`", source.name()),
            verdict: if checked.errors.is_empty() { Verdict::Derived } else { Verdict::Refused },
            diagnostics: checked.errors,
        };
    }

    let subject = match subject {
        Subject::Program(program) => eval::aps::Subject::Program(&program.body),
        Subject::Expression(expression) => eval::aps::Subject::Expression(expression),
    };
    let mut recording = aps::Recording::new(excerpts, bounds, false);
    let session = &mut eval::aps::Session::new(settings);
    let stop = session.run(subject, limits, &mut io::sink(), &mut recording).err();
    Derived {
        derivation: Some(recording.finish(stop.as_ref())),
        title: format!("Evaluation of `{}`", source.name()),
        diagnostics: Vec::new(),
        verdict: stop.map_or(Verdict::Derived, Verdict::Stopped),
    }
}

fn derive_fun(source: &Source, request: Request) -> Derived {
    let Request { settings, bounds, limits, .. } = request;
    let front::Analysis { program, diagnostics, .. } = front::analyse(source, settings);
    let Some(Program::Fun(program)) = &program else { return Derived::refused(diagnostics) };
    let mut recording = fun::Recording::new(program, bounds);
    let session = &mut eval::fun::Session::new(settings);
    let stop = session.evaluate(program, program.root, limits, &mut recording).err();
    Derived {
        derivation: Some(recording.finish(stop.as_ref())),
        title: format!("Evaluation of `{}`, {}", source.name(), settings.semantics),
        diagnostics,
        verdict: stop.map_or(Verdict::Derived, Verdict::Stopped),
    }
}

impl Derived {
    /// If the text is refused, takes its errors from the front end, which has them all, with fixes.
    fn or_refused_for(self, errors: impl FnOnce() -> Vec<Diagnostic>) -> Self {
        match self.verdict {
            Verdict::Refused => Self { diagnostics: errors(), ..self },
            _ => self,
        }
    }

    fn refused(diagnostics: Vec<Diagnostic>) -> Self {
        Self { derivation: None, title: String::new(), diagnostics, verdict: Verdict::Refused }
    }
}
