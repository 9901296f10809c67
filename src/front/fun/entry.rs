//! An entry of the REPL in Exp or Fun, after the declarations that came before it.

use std::collections::BTreeSet;
use std::rc::Rc;

use cranelift_entity::EntityRef;

use super::check;
use super::syntax::ast::{LetForm, Program, Term, TermId, TermKind};
use super::syntax::{self, tokens};
use crate::front::fixes;
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};
use crate::text::token::Name;

/// The names that are in scope at the prompt.
pub struct Declarations {
    pub settings: Settings,
    pub allows_functions: bool,
    pub names: BTreeSet<Rc<str>>,
}

impl Declarations {
    /// An entry, unless it is refused, and its diagnostics with the fixes that work.
    pub fn check(&self, source: &Source) -> (Option<Program>, Vec<Diagnostic>) {
        let mentioned = tokens(source.text()).filter_map(|token| self.names.get(token.text));
        let (program, diagnostics) = self.check_among(mentioned.collect(), source);
        if diagnostics.is_empty() {
            return (program, diagnostics);
        }
        // Only a diagnostic needs the other names, to suggest them.
        let among_all = |text: &Source| self.check_among(self.names.iter().collect(), text).1;
        (program, fixes::verify(source, among_all(source), &among_all))
    }

    fn check_among(
        &self,
        names: BTreeSet<&Rc<str>>,
        source: &Source,
    ) -> (Option<Program>, Vec<Diagnostic>) {
        let (entry, errors) = match syntax::recover(source) {
            Ok(parsed) => parsed,
            Err(error) => return (None, vec![error]),
        };
        let whole = names.into_iter().fold(entry.clone(), declare);
        let diagnostics = check::check(&whole, errors, self.allows_functions, self.settings);
        ((!diagnostics.iter().any(Diagnostic::is_error)).then_some(entry), diagnostics)
    }
}

/// `val name = 0; program`
fn declare(mut program: Program, name: &Rc<str>) -> Program {
    let span = Span::default();
    let value = program.terms.push(Term { kind: TermKind::Number(0.into()), span });
    let (name, body) = (Name { text: Rc::clone(name), span }, program.root);
    let kind = TermKind::Let { name, value, body, form: LetForm::Declaration };
    program.root = program.terms.push(Term { kind, span });
    program
}

/// The text with a last `;`, if that is all that it lacks. At the prompt, it may be left out.
pub fn with_semicolon(source: &Source) -> Option<Source> {
    let completed = Source::new(source.name(), format!("{}\n;", source.text()));
    (syntax::parse(source).is_err() && syntax::parse(&completed).is_ok()).then_some(completed)
}

/// Adds the terms of an entry to those of the earlier ones, and makes it the root. Its offsets are
/// moved to start at `origin`.
pub fn append(all: &mut Program, entry: Program, origin: u32) {
    let first = all.terms.len();
    let renumber = |term: &mut TermId| *term = TermId::new(first + term.index());
    let shift =
        |span: &mut Span| *span = Span { start: origin + span.start, end: origin + span.end };
    all.root = entry.root;
    renumber(&mut all.root);
    for (_, mut term) in entry.terms {
        shift(&mut term.span);
        let (span, parts) = match &mut term.kind {
            TermKind::Number(_) => (None, vec![]),
            TermKind::Variable(name) => (Some(&mut name.span), vec![]),
            TermKind::Operation { at, left, right, .. } => (Some(at), vec![left, right]),
            TermKind::Let { name, value, body, .. } => (Some(&mut name.span), vec![value, body]),
            TermKind::Function { parameter, body, .. } => (Some(&mut parameter.span), vec![body]),
            TermKind::Apply { function, argument } => (None, vec![function, argument]),
        };
        span.into_iter().for_each(shift);
        parts.into_iter().for_each(renumber);
        all.terms.push(term);
    }
}
