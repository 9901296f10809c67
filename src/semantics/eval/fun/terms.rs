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
use crate::text::token::Name;

pub struct Interpreter<'a, R> {
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub settings: Settings,
    pub meter: Meter,
    pub recorder: &'a mut R,
}

impl<R: FunRecorder> Interpreter<'_, R> {
    /// `E ⊢ M ⇝ v`
    #[inline(always)]
    pub fn premise(&mut self, scope: &Environment, term: TermId) -> Outcome<Value> {
        let mark = self.recorder.mark();
        self.open(scope, term)?;
        let value = match &self.program[term].kind {
            // This is the most frequent case, and it needs no stack.
            TermKind::Variable(name) if !self.settings.semantics.is_lazy() => {
                match self.variable(scope, term, name)? {
                    Denotation::Value(value) => value.clone(),
                    Denotation::Delayed(..) => return Err(Failure::unbound(&name.text, name.span)),
                }
            }
            _ => self
                .descend(1, |this| this.apply_rules(scope.clone(), term))
                .map_err(Failure::deeper)?,
        };
        self.recorder.conclude(&self.resolution.scope, mark, &value);
        Ok(value)
    }

    #[inline(always)]
    fn open(&mut self, scope: &Environment, term: TermId) -> Outcome<()> {
        self.recorder.open(&self.resolution.scope, scope, term);
        self.meter.take_steps(1, &self.program[term].span)
    }

    /// A rule whose value is that of its last premise goes round the loop with that premise, so
    /// that a tail call takes no stack.
    fn apply_rules(&mut self, mut scope: Environment, mut term: TermId) -> Outcome<Value> {
        let program = self.program;
        loop {
            (scope, term) = match program[term].kind {
                TermKind::Number(ref number) => {
                    self.recorder.rule(Rule::Const);
                    return Ok(Value::Number(Integer::new(Cow::Borrowed(number))));
                }
                TermKind::Variable(ref name) => match self.variable(&scope, term, name)?.clone() {
                    Denotation::Value(value) => return Ok(value),
                    Denotation::Delayed(delayed, own) => (own.unwrap_or(scope), delayed),
                },
                TermKind::Operation { operator, ref at, left, right } => {
                    let rule = if operator == Operator::Plus { Rule::Plus } else { Rule::Times };
                    self.recorder.rule(rule);
                    let left = self.premise(&scope, left)?;
                    let right = self.premise(&scope, right)?;
                    return self.calculate(operator, left, right, at);
                }
                TermKind::Let { value, body, .. } => {
                    self.recorder.rule(Rule::Let);
                    let denotation = self.denote(&scope, term, value)?;
                    (self.extend(scope, term, denotation)?, body)
                }
                TermKind::Function { .. } => {
                    self.recorder.rule(Rule::Fn);
                    return Ok(Value::Closure(term, self.capture(&scope, term)));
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
                        return Err(Failure::at(Fault::NotAFunction, program[term].span));
                    }
                }
            };
            self.open(&scope, term)?;
        }
    }

    /// `E(x)`
    #[inline(always)]
    fn variable<'e>(
        &mut self,
        scope: &'e Environment,
        term: TermId,
        x: &Name,
    ) -> Outcome<&'e Denotation> {
        self.recorder.rule(Rule::Var);
        let found = scope.bindings.get(self.resolution.keys[term]);
        let found = found.ok_or_else(|| Failure::unbound(&x.text, x.span))?;
        self.recorder.looks_up(&self.resolution.scope, &x.text, found);
        Ok(found)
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
