//! Names and types: from the syntax tree to the typed tree.
//!
//! The rules of the formulary are in `commands`, `definitions`, `expressions` and `calls`, each
//! under its name. A rule that fails reports one of `errors` and goes on with a type that fits
//! anywhere, so one run finds every independent mistake. The same goes for what a syntax error
//! damaged: its types fit anywhere, and nothing more is said of its command.

mod annotations;
mod calls;
mod commands;
mod definitions;
pub mod derivation;
mod dialect;
mod entry;
mod errors;
mod expressions;
mod recorder;
mod rule;
mod scope;
mod symbols;
pub mod tree;
mod types;
mod warnings;

use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use crate::front::aps::syntax::{Damage, ast};
use crate::settings::Settings;
use crate::text::diagnostic::{Diagnostic, MAX_ERRORS, sort_and_count_hidden};
use crate::text::source::{Source, Span};
use crate::text::symbols::Symbols;
use definitions::Enclosing;
use derivation::{Bounds, Derivation, Judgement};
pub use entry::{Definitions, EntryType};
use errors::{Surroundings, UnknownName};
use recorder::{Conclusion, Fact, Recorder};
pub use rule::Rule;
pub use scope::PRIMITIVES;
use scope::{Origin, Scope};
use tree::{BindingId, ElementId};
use types::{Shape, Type, Types};

pub struct Checked {
    /// The typed tree, unless the program is refused.
    pub program: Option<tree::Program>,
    /// The errors or, if there is none, the warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks what was parsed of a program. The `syntax_errors` come back among the diagnostics.
pub fn check(
    source: &Source,
    program: &ast::Program,
    mut syntax_errors: Vec<Diagnostic>,
    damage: &Damage,
    settings: Settings,
) -> Checked {
    if syntax_errors.len() >= MAX_ERRORS {
        return Checked { program: None, diagnostics: syntax_errors };
    }
    let mut checker = Checker::new(source, damage, settings);
    let body = checker.program(program);
    if checker.error_count == 0 && syntax_errors.is_empty() {
        let diagnostics = warnings::warnings(&body, &checker.scope.definitions);
        return Checked { program: Some(checker.finish(body)), diagnostics };
    }
    checker.propose_inferred_types(&mut syntax_errors);
    let mut diagnostics = [syntax_errors, checker.take_errors()].concat();
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Checked { program: None, diagnostics }
}

/// Runs the checker, and records what each name means and the type of each expression.
pub fn symbols(
    source: &Source,
    program: &ast::Program,
    damage: &Damage,
    settings: Settings,
) -> Symbols {
    let mut checker = Checker::new(source, damage, settings);
    checker.index = Some(symbols::Index::default());
    checker.program(program);
    checker.into_symbols()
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
    let damage = Damage::default();
    let mut checker = Checker::new(source, &damage, settings);
    checker.recorder = Some(Recorder::new(bounds, settings));
    match subject {
        Subject::Program(program) => drop(checker.program(program)),
        Subject::Expression(expression) => drop(checker.expression(expression)),
    }
    checker.into_derivation(bounds)
}

struct Checker<'a> {
    source: &'a Source,
    damage: &'a Damage,
    settings: Settings,
    types: Types,
    scope: Scope<'a>,
    /// The `FUN`s and `PROC`s whose bodies are being checked, innermost last.
    enclosing: Vec<Enclosing<'a>>,
    /// The commands yet to be checked in each open block, from the current one on.
    upcoming: Vec<&'a [ast::Command]>,
    /// Where the current block ends.
    block_end: u32,
    around: Surroundings,
    elements: PrimaryMap<ElementId, Type>,
    errors: Vec<Diagnostic>,
    error_count: usize,
    unknown_names: FxHashMap<Rc<str>, UnknownName>,
    /// The first offset of each name in text that the parser skipped.
    skipped_names: FxHashMap<&'a str, u32>,
    /// For each definition that lacks its type, the offset of that type and the type of its value.
    inferred: Vec<(u32, Type)>,
    /// The constructs already refused by `--level` or `--edition`, each of which is reported once.
    refused_constructs: Vec<&'static str>,
    recorder: Option<Recorder>,
    index: Option<symbols::Index>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a Source, damage: &'a Damage, settings: Settings) -> Self {
        let skipped_names = damage.skipped_names.iter().rev();
        Self {
            source,
            damage,
            settings,
            types: Types::new(),
            scope: Scope::default(),
            enclosing: Vec::new(),
            upcoming: Vec::new(),
            block_end: 0,
            around: Surroundings::default(),
            elements: PrimaryMap::new(),
            errors: Vec::new(),
            error_count: 0,
            unknown_names: FxHashMap::default(),
            skipped_names: skipped_names.map(|&name| (source.slice(name), name.start)).collect(),
            inferred: Vec::new(),
            refused_constructs: Vec::new(),
            recorder: None,
            index: None,
        }
    }

    fn into_derivation(mut self, bounds: Bounds) -> Derivation {
        let errors = self.take_errors();
        let recorder = self.recorder.unwrap_or_else(|| Recorder::new(bounds, self.settings));
        recorder.finish(self.source, &self.types, &self.scope, errors)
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
        if self.around.is_broken {
            return;
        }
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
        self.report(|checker| checker.with_rule(error(checker), rule));
    }

    /// Reports an error that depends on where blocks start and end, if that is known.
    fn refuse_by_blocks(&mut self, rule: Rule, error: impl FnOnce(&Self) -> Diagnostic) {
        if !self.damage.has_unsure_blocks {
            self.refuse(rule, error);
        }
    }

    fn take_errors(&mut self) -> Vec<Diagnostic> {
        let mut errors = std::mem::take(&mut self.errors);
        for unknown in self.unknown_names.values() {
            if let Some(error) = unknown.error.and_then(|index| errors.get_mut(index)) {
                *error = unknown.complete(error.clone(), self.source.text());
            }
        }
        sort_and_count_hidden(errors, self.error_count, "more error")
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

    /// Γ[x1 : t1; ...; xn : tn], for the text in `span`.
    fn extend_context(&mut self, bindings: &[BindingId], span: Span) {
        self.index_skipped_names(span.start);
        if let Some(recorder) = &mut self.recorder {
            recorder.extend(self.scope.depth(), bindings);
        }
        bindings.iter().for_each(|&binding| self.scope.enter(binding, span));
    }

    /// Runs `check` on the text in `span`, and then forgets the names that it brought into scope.
    fn scoped<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        let checked = check(self);
        self.index_skipped_names(span.end);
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
