//! Names and types: from the syntax tree to the typed tree.
//!
//! The rules of the formulary are in `commands`, `definitions`, `expressions` and `calls`, each
//! under its name. A rule that fails reports one of `errors` and goes on with a type that fits
//! anywhere, so one run finds every independent mistake.

mod calls;
mod commands;
mod definitions;
pub mod derivation;
mod dialect;
mod errors;
mod expressions;
mod recorder;
mod rule;
mod scope;
pub mod tree;
mod types;
mod warnings;

use cranelift_entity::PrimaryMap;

use crate::front::aps::syntax::ast;
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::diagnostic::wording::count;
use crate::text::source::{Source, Span};
use definitions::Enclosing;
use derivation::{Bounds, Derivation, Judgement};
use recorder::{Conclusion, Fact, Recorder};
pub use rule::Rule;
pub use scope::PRIMITIVES;
use scope::{Origin, Scope};
use tree::{BindingId, ElementId};
use types::{Shape, Type, Types};

/// The most errors that one file gets.
const MAX_ERRORS: usize = 100;

pub struct Checked {
    /// The typed tree, unless the program is refused.
    pub program: Option<tree::Program>,
    /// The errors or, if there is none, the warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(source: &Source, program: &ast::Program, settings: Settings) -> Checked {
    let mut checker = Checker::new(source, settings);
    let body = checker.program(program);
    if checker.error_count > 0 {
        return Checked { program: None, diagnostics: checker.take_errors() };
    }
    let diagnostics = warnings::warnings(&body, &checker.scope.definitions);
    Checked { program: Some(checker.finish(body)), diagnostics }
}

/// What to derive a type for.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Program(&'a ast::Program),
    Expression(&'a ast::Expr),
}

/// Runs the checker, and records the rules that it applies.
pub fn derive(
    source: &Source,
    subject: Subject<'_>,
    settings: Settings,
    bounds: Bounds,
) -> Derivation {
    let mut checker = Checker::new(source, settings);
    checker.recorder = Some(Recorder::new(bounds, settings));
    match subject {
        Subject::Program(program) => drop(checker.program(program)),
        Subject::Expression(expression) => drop(checker.expression(expression)),
    }
    let errors = checker.take_errors();
    let recorder = checker.recorder.unwrap_or_else(|| Recorder::new(bounds, settings));
    recorder.finish(source, &checker.types, &checker.scope, errors)
}

struct Checker<'a> {
    source: &'a Source,
    settings: Settings,
    types: Types,
    scope: Scope<'a>,
    /// The `FUN`s and `PROC`s whose bodies are being checked, innermost last.
    enclosing: Vec<Enclosing<'a>>,
    /// The commands yet to be checked in each open block, to spot a use before the definition.
    upcoming: Vec<&'a [ast::Command]>,
    elements: PrimaryMap<ElementId, Type>,
    errors: Vec<Diagnostic>,
    error_count: usize,
    /// The constructs already refused by `--level` or `--edition`, each of which is reported once.
    refused_constructs: Vec<&'static str>,
    recorder: Option<Recorder>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a Source, settings: Settings) -> Self {
        Self {
            source,
            settings,
            types: Types::new(),
            scope: Scope::default(),
            enclosing: Vec::new(),
            upcoming: Vec::new(),
            elements: PrimaryMap::new(),
            errors: Vec::new(),
            error_count: 0,
            refused_constructs: Vec::new(),
            recorder: None,
        }
    }

    fn finish(mut self, body: tree::Block) -> tree::Program {
        let types = &mut self.types;
        let elements = self.elements.values().map(|&ty| types.storable(ty)).collect();
        let data_type = |definition: &scope::Definition| match types.shape(definition.ty) {
            Shape::Function(..) => None,
            Shape::Ref(content) => Some(types.storable(content)),
            _ => Some(types.storable(definition.ty)),
        };
        let data_types = self.scope.definitions.values().map(data_type).collect();
        let bindings = self.scope.definitions.values().map(|definition| tree::Binding {
            name: definition.name.text.clone(),
            cell: match types.shape(definition.ty) {
                Shape::Ref(content) => Some(types.storable(content)),
                _ => None,
            },
        });
        tree::Program { body, bindings: bindings.collect(), data_types, elements }
    }

    /// Reports an error. It is worded only if it will be shown, since a suggestion can be costly.
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        self.error_count += 1;
        if self.error_count <= MAX_ERRORS {
            let error = error(self);
            if let Some(recorder) = &mut self.recorder {
                recorder.fail(&error);
            }
            self.errors.push(error);
        }
    }

    /// Reports that a rule fails.
    fn refuse(&mut self, rule: Rule, error: impl FnOnce(&Self) -> Diagnostic) {
        let rule = Some(rule.name(self.settings));
        self.report(|checker| Diagnostic { rule, ..error(checker) });
    }

    fn take_errors(&mut self) -> Vec<Diagnostic> {
        sort_and_count_hidden(std::mem::take(&mut self.errors), self.error_count, "more error")
    }

    /// Makes a binding, which is not in scope until the context is extended with it.
    fn define(
        &mut self,
        name: &'a ast::Name,
        origin: Origin<'a>,
        ty: Type,
        span: Span,
    ) -> BindingId {
        self.check_defined_name(name);
        self.scope.define(name, origin, ty, span)
    }

    /// Γ[x1 : t1; ...; xn : tn]
    fn extend_context(&mut self, bindings: &[BindingId]) {
        if let Some(recorder) = &mut self.recorder {
            recorder.extend(self.scope.depth(), bindings);
        }
        bindings.iter().for_each(|&binding| self.scope.enter(binding));
    }

    /// Runs `check`, and then forgets the names that it brought into scope.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        let checked = check(self);
        self.scope.leave(depth);
        if let Some(recorder) = &mut self.recorder {
            recorder.leave(depth);
        }
        checked
    }

    /// Starts on a judgement. Those opened before its [`Self::conclude`] are its premises.
    fn open(&mut self, judgement: Judgement, subject: Span) {
        if let Some(recorder) = &mut self.recorder {
            recorder.open(judgement, subject);
        }
    }

    /// Records a side condition of the current rule, after the premises checked so far.
    fn side_condition(&mut self, fact: Fact) {
        if let Some(recorder) = &mut self.recorder {
            recorder.side_condition(fact, false);
        }
    }

    /// Records a side condition before all the others, for a rule that is known only at the end.
    fn first_side_condition(&mut self, fact: Fact) {
        if let Some(recorder) = &mut self.recorder {
            recorder.side_condition(fact, true);
        }
    }

    fn conclude(&mut self, rule: Rule, conclusion: Conclusion) {
        if let Some(recorder) = &mut self.recorder {
            recorder.close(rule, conclusion);
        }
    }
}

/// Sorts diagnostics by position, and has the last say how many of `total` are left out.
fn sort_and_count_hidden(mut shown: Vec<Diagnostic>, total: usize, noun: &str) -> Vec<Diagnostic> {
    shown.sort_by_key(|diagnostic| diagnostic.span.start);
    let hidden = total - shown.len();
    if let Some(last) = shown.last_mut().filter(|_| hidden > 0) {
        last.help.push(format!("{} not shown", count(hidden, noun)));
    }
    shown
}
