//! The derivations of Exp and Fun: what the interpreter reports, in the notation of the notes.

use std::rc::Rc;

use super::notation::environments::{Environments, Style, ValueText};
use super::notation::excerpt::WIDTH;
use super::notation::formula;
use super::tree::{Bounds, Builder, Derivation};
use crate::front::fun::format::outline;
use crate::front::fun::syntax::ast::{Program, TermId, TermKind};
use crate::semantics::eval::Stop;
use crate::semantics::eval::fun::{Denotation, Environment, FunRecorder, Rule, Value};
use crate::semantics::eval::recorder::{EnvironmentId, Mark, Recorder};
use crate::semantics::eval::scope::Scope;

/// How many bindings are read back, for one mention, from environments that were not followed.
const MAX_READ_BACK: usize = 64;

const STYLE: Style = Style {
    letter: 'E',
    empty: "∅",
    extension: |base, _, added| {
        let added = added.iter().map(|(name, value)| format!("({name}, {value})"));
        base.into_iter().chain(added).collect()
    },
};

pub struct Recording<'p> {
    /// Each open judgement carries its environment.
    tree: Builder<EnvironmentId>,
    notation: Notation<'p>,
}

struct Notation<'p> {
    program: &'p Program,
    environments: Environments,
}

impl<'p> Recording<'p> {
    pub fn new(program: &'p Program, bounds: Bounds) -> Self {
        let notation = Notation { program, environments: Environments::new(STYLE) };
        Self { tree: Builder::new(bounds), notation }
    }

    pub fn finish(mut self, stop: Option<&Stop>) -> Derivation {
        if let Some(stop) = stop {
            self.tree.fail(stop.to_string());
        }
        self.tree.finish(self.notation.environments.legend.into_lines(), ['[', ']'])
    }
}

impl Recorder<Rule> for Recording<'_> {
    fn mark(&self) -> Mark {
        self.tree.mark()
    }

    fn rule_at(&mut self, mark: Mark, rule: Rule) {
        self.tree.name_rule(mark, rule.name());
    }
}

impl FunRecorder for Recording<'_> {
    fn open(&mut self, names: &Scope, environment: &Environment, term: TermId) {
        let notation = &mut self.notation;
        self.tree.open(notation.program[term].span, || {
            let id = notation.environment(names, environment, &mut { MAX_READ_BACK });
            let (name, term) = (notation.environments.environment(id), notation.code(term));
            (format!("{name} ⊢ {term} ⇝ "), id)
        });
    }

    fn looks_up(&mut self, names: &Scope, name: &str, found: &Denotation) {
        let Some(&mut environment) = self.tree.pending_at(self.mark() - 1) else { return };
        let notation = &mut self.notation;
        self.tree.condition(|| {
            let text = notation.denotation(names, found, &mut { MAX_READ_BACK });
            let environment = notation.environments.environment(environment);
            let lookup = format!("{environment}({})", formula::identifier(name));
            let text = notation.environments.value(&text);
            match found {
                Denotation::Value(_) => format!("{text} = {lookup}"),
                Denotation::Delayed(_, None) => format!("{lookup} = {text}"),
                Denotation::Delayed(_, Some(_)) => format!("{lookup} = ({text})"),
            }
        });
    }

    fn extend(
        &mut self,
        names: &Scope,
        environment: &Environment,
        name: &Rc<str>,
        denotation: &Denotation,
    ) -> EnvironmentId {
        let (notation, budget) = (&mut self.notation, &mut { MAX_READ_BACK });
        if !self.tree.is_recording() && !notation.environments.follows_hidden_binding() {
            return EnvironmentId::UNKNOWN;
        }
        let base = notation.environment(names, environment, budget);
        let value = notation.denotation(names, denotation, budget);
        notation.environments.extend(base, name, value)
    }

    fn conclude(&mut self, names: &Scope, mark: Mark, result: &Value) {
        while self.tree.innermost_since(mark).is_some() {
            let value = self.notation.value(names, result, &mut { MAX_READ_BACK });
            self.tree.conclude(&self.notation.environments.value(&value));
        }
    }
}

impl Notation<'_> {
    fn code(&self, term: TermId) -> String {
        formula::code(&outline(self.program, term, WIDTH), WIDTH)
    }

    /// An environment that was not followed is read back from what the interpreter has kept.
    fn environment(
        &mut self,
        names: &Scope,
        of: &Environment,
        budget: &mut usize,
    ) -> EnvironmentId {
        if of.id != EnvironmentId::UNKNOWN {
            return of.id;
        }
        let Some(entries) = of.bindings.entries(*budget) else { return of.id };
        *budget -= entries.len();
        entries.into_iter().fold(EnvironmentId::EMPTY, |base, (key, denotation)| {
            let value = self.denotation(names, denotation, budget);
            self.environments.extend(base, names.name(key), value)
        })
    }

    fn denotation(&mut self, names: &Scope, of: &Denotation, budget: &mut usize) -> ValueText {
        match of {
            Denotation::Value(value) => self.value(names, value, budget),
            Denotation::Delayed(term, own) => self.delayed(names, *term, own.as_ref(), budget),
        }
    }

    /// `M, E`, or just `M` if scope is dynamic.
    fn delayed(
        &mut self,
        names: &Scope,
        term: TermId,
        own: Option<&Environment>,
        budget: &mut usize,
    ) -> ValueText {
        let text = self.code(term) + if own.is_some() { ", " } else { "" };
        let environment = own.map(|own| self.environment(names, own, budget));
        ValueText { environment, ..ValueText::plain(text) }.written_at(self.program[term].span)
    }

    fn value(&mut self, names: &Scope, value: &Value, budget: &mut usize) -> ValueText {
        match value {
            Value::Number(number) => ValueText::of_integer(formula::integer(number), number),
            Value::Closure(function, own) => {
                let TermKind::Function { parameter, body, .. } = &self.program[*function].kind
                else {
                    return ValueText::plain(self.code(*function));
                };
                let body = self.delayed(names, *body, own.as_ref(), budget);
                let before = format!("({}, {}", formula::identifier(&parameter.text), body.before);
                ValueText { before, after: ")".into(), is_closure: true, ..body }
            }
        }
    }
}
