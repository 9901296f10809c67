//! The rules of Exp and Fun, as the course's notes give them.
//!
//! A rule is found by searching for its [`Rule`]. The semantics differ in two choices, each made in
//! one method: [`Interpreter::denote`] is eager or lazy, and [`Interpreter::capture`] is static or
//! dynamic.

use std::borrow::Cow;

use super::recorder::FunRecorder;
use super::resolve::Resolution;
use super::rule::Rule;
use super::value::{Denotation, Environment, Value};
use crate::fault::Fault;
use crate::front::fun::syntax::ast::{Operator, Program, TermId, TermKind};
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::{Arithmetic, Integer};
use crate::semantics::eval::limits::{Meter, Metered};
use crate::semantics::eval::memory;
use crate::settings::Settings;
use crate::text::source::Span;

pub struct Interpreter<'a, R> {
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub settings: Settings,
    pub meter: Meter,
    pub recorder: &'a mut R,
}

impl<R: FunRecorder> Interpreter<'_, R> {
    /// `E ⊢ M ⇝ v`. A rule whose value is that of its last premise goes round the loop with that
    /// premise, so that a tail call takes no stack.
    fn evaluate(&mut self, mut scope: Environment, mut term: TermId) -> Outcome<Value> {
        let (program, names, mark) = (self.program, &self.resolution.scope, self.recorder.mark());
        let value = loop {
            let at = &program[term].span;
            self.recorder.open(names, &scope, term);
            self.meter.take_steps(1, at)?;
            (scope, term) = match program[term].kind {
                TermKind::Number(ref number) => {
                    self.recorder.rule(Rule::Const);
                    break Value::Number(Integer::new(Cow::Borrowed(number)));
                }
                TermKind::Variable(ref name) => {
                    self.recorder.rule(Rule::Var);
                    let found = scope.bindings.get(self.resolution.keys[term]);
                    let found = found.ok_or_else(|| Failure::unbound(&name.text, name.span))?;
                    self.recorder.looks_up(names, &name.text, found);
                    match found.clone() {
                        Denotation::Value(value) => break value,
                        Denotation::Delayed(delayed, own) => (own.unwrap_or(scope), delayed),
                    }
                }
                TermKind::Operation { operator, ref at, left, right } => {
                    let rule = if operator == Operator::Plus { Rule::Plus } else { Rule::Times };
                    self.recorder.rule(rule);
                    let left = self.premise(&scope, left)?;
                    let right = self.premise(&scope, right)?;
                    break self.calculate(operator, left, right, at)?;
                }
                TermKind::Let { value, body, .. } => {
                    self.recorder.rule(Rule::Let);
                    let denotation = self.denote(&scope, term, value)?;
                    (self.extend(scope, term, denotation)?, body)
                }
                TermKind::Function { .. } => {
                    self.recorder.rule(Rule::Fn);
                    break Value::Closure(term, self.capture(&scope, term));
                }
                TermKind::Apply { function, argument } => {
                    self.recorder.rule(Rule::Apply);
                    let function = self.premise(&scope, function)?;
                    let argument = self.denote(&scope, term, argument)?;
                    if let Value::Closure(function, own) = function
                        && let TermKind::Function { body, .. } = program[function].kind
                    {
                        (self.extend(own.unwrap_or(scope), function, argument)?, body)
                    } else {
                        return Err(Failure::at(Fault::NotAFunction, *at));
                    }
                }
            };
        };
        self.recorder.conclude(names, mark, &value);
        Ok(value)
    }

    #[inline]
    pub fn premise(&mut self, scope: &Environment, term: TermId) -> Outcome<Value> {
        self.descend(1, |this| this.evaluate(scope.clone(), term)).map_err(Failure::deeper)
    }

    /// What the `let` or the application `owner` binds a name to: the term's value if eager, and
    /// the term itself if lazy.
    #[inline]
    pub fn denote(
        &mut self,
        scope: &Environment,
        owner: TermId,
        term: TermId,
    ) -> Outcome<Denotation> {
        if self.settings.semantics.is_lazy() {
            Ok(Denotation::Delayed(term, self.capture(scope, owner)))
        } else {
            self.premise(scope, term).map(Denotation::Value)
        }
    }

    /// The environment that a term takes with it: its own if scope is static. With none, it is
    /// evaluated in that of the place where it is used.
    fn capture(&self, scope: &Environment, owner: TermId) -> Option<Environment> {
        (!self.settings.semantics.is_dynamic()).then(|| Environment {
            bindings: self.resolution.captures[owner].of(&scope.bindings),
            id: scope.id,
        })
    }

    /// `E(x, denotation)`, where `x` is the name that `binder` binds.
    #[inline]
    fn extend(
        &mut self,
        mut scope: Environment,
        binder: TermId,
        denotation: Denotation,
    ) -> Outcome<Environment> {
        let (names, key) = (&self.resolution.scope, self.resolution.keys[binder]);
        scope.id = self.recorder.extend(names, &scope, names.name(key), &denotation);
        scope.bindings.set(key, Some(denotation));
        memory::check()?;
        Ok(scope)
    }

    #[inline(never)]
    fn calculate(&mut self, of: Operator, left: Value, right: Value, at: &Span) -> Outcome<Value> {
        let (Value::Number(left), Value::Number(right)) = (left, right) else {
            return Err(Failure::at(Fault::NotANumber, *at));
        };
        let operation = if of == Operator::Plus { Arithmetic::Add } else { Arithmetic::Mul };
        self.meter.take_steps(operation.extra_steps(&left, &right), at)?;
        operation.apply(&left, &right, self.settings.integers, *at).map(Value::Number)
    }
}

impl<R> Metered for Interpreter<'_, R> {
    #[inline(always)]
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
