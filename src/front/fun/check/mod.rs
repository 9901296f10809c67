//! What is said of a term before it runs. Fun has no types, and a free variable is only a warning,
//! since whether it is ever evaluated, and what it then means, depends on the semantics.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::fun::syntax::ast::{Program, Term, TermId, TermKind};
use crate::settings::Settings;
use crate::text::diagnostic::wording::{count, nearest, quote};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::lexical;
use crate::text::token::Name;

/// The most errors, or warnings, that one file gets.
const MAX_DIAGNOSTICS: usize = 100;

/// A longer name is not taken for several names that lack their spaces.
const MAX_JOINED_LENGTH: usize = 16;

/// The errors if there are any, and otherwise the warnings, in the order of the source.
pub fn check(program: &Program, allows_functions: bool, settings: Settings) -> Vec<Diagnostic> {
    let too_large = program.terms.values().filter_map(|term| match &term.kind {
        TermKind::Number(number) => lexical::out_of_range(number, term.span, settings.integers),
        _ => None,
    });
    let mut errors: Vec<_> = too_large.take(MAX_DIAGNOSTICS).collect();
    if !allows_functions {
        errors.extend(function_in_exp(program));
    }
    errors.sort_by_key(|error| error.span);
    if errors.is_empty() { free_variables(program, settings) } else { errors }
}

/// Only the first is reported, since one change of name fixes them all.
fn function_in_exp(program: &Program) -> Option<Diagnostic> {
    let construct = |term: &Term| match term.kind {
        TermKind::Function { .. } => Some((term.span, "a function")),
        TermKind::Apply { .. } => Some((term.span, "an application")),
        _ => None,
    };
    let (span, what) = program.terms.values().filter_map(construct).min()?;
    let error = Diagnostic::new(Code::FunctionInExp, span, "Exp has no functions");
    Some(error.label(format!("this is {what}")).help("Fun has them: name the file `.fun`"))
}

enum Visit<'p> {
    Term(TermId),
    Bind(&'p str),
    Unbind(&'p str),
}

/// One warning for each name of `free(M)`, at its first free occurrence.
fn free_variables(program: &Program, settings: Settings) -> Vec<Diagnostic> {
    let mut bound = Scope::default();
    let mut free = FxHashSet::default();
    let mut warnings = Vec::new();
    let mut visits = vec![Visit::Term(program.root)];
    while let Some(visit) = visits.pop() {
        match visit {
            Visit::Bind(name) => *bound.0.entry(name).or_default() += 1,
            Visit::Unbind(name) => *bound.0.entry(name).or_default() -= 1,
            // The last visit pushed is the first made.
            Visit::Term(term) => match &program[term].kind {
                TermKind::Number(_) => {}
                TermKind::Variable(name) => {
                    let is_new = !bound.has(&name.text) && free.insert(&name.text);
                    if is_new && warnings.len() < MAX_DIAGNOSTICS {
                        // The bindings still to come are those whose own value this is part of.
                        let is_own = |visit: &Visit| matches!(visit, Visit::Bind(own) if *own == &*name.text);
                        warnings.push(warn(name, &bound, visits.iter().any(is_own), settings));
                    }
                }
                &TermKind::Operation { left, right, .. }
                | &TermKind::Apply { function: left, argument: right } => {
                    visits.extend([Visit::Term(right), Visit::Term(left)]);
                }
                TermKind::Let { name, value, body, .. } => {
                    visits.extend(under(name, *body));
                    visits.push(Visit::Term(*value));
                }
                TermKind::Function { parameter, body, .. } => {
                    visits.extend(under(parameter, *body))
                }
            },
        }
    }
    let hidden = free.len() - warnings.len();
    if let Some(last) = warnings.last_mut().filter(|_| hidden > 0) {
        last.help.push(format!("{} not shown", count(hidden, "more free variable")));
    }
    warnings
}

fn under(name: &Name, body: TermId) -> [Visit<'_>; 3] {
    [Visit::Unbind(&name.text), Visit::Term(body), Visit::Bind(&name.text)]
}

fn warn(name: &Name, bound: &Scope, is_own_definition: bool, settings: Settings) -> Diagnostic {
    let message = format!("{} is a free variable", quote(&name.text));
    let warning = Diagnostic::new(Code::FreeVariable, name.span, message).label(
        if settings.semantics.is_dynamic() {
            "it has a value only if it is bound when it is evaluated"
        } else {
            "no `let` or `fn` around it binds it"
        },
    );
    if is_own_definition {
        warning.help("a definition does not see its own name: `let` and `fun` are not recursive")
    } else if let Some(names) = bound.split(&name.text) {
        let title = format!("names are separated by spaces: write {}", quote(&names));
        warning.fix(title, name.span, names)
    } else if let Some(near) = nearest(&name.text, bound.names()) {
        warning.fix(format!("did you mean {}?", quote(near)), name.span, near)
    } else {
        warning
    }
}

/// How many bindings of each name are in force.
#[derive(Default)]
struct Scope<'p>(FxHashMap<&'p str, usize>);

impl<'p> Scope<'p> {
    fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|&bindings| bindings > 0)
    }

    fn names(&self) -> impl Iterator<Item = &'p str> {
        self.0.keys().copied().filter(|name| self.has(name))
    }

    /// The word as bound names with spaces between them, if it is made of such.
    fn split(&self, word: &str) -> Option<String> {
        if self.has(word) {
            return Some(word.into());
        }
        let cuts = (1..word.len()).rev().filter(|_| word.len() <= MAX_JOINED_LENGTH);
        let mut halves = cuts.map(|cut| word.split_at(cut)).filter(|(first, _)| self.has(first));
        halves.find_map(|(first, rest)| Some(format!("{first} {}", self.split(rest)?)))
    }
}
