//! The rules of Exp and Fun under their four semantics, as the course's notes give them.
//!
//! A rule is found by searching for its name in quotes. The semantics differ in two choices, each
//! made in one method: [`Interpreter::denote`] is eager or lazy, and [`Interpreter::capture`] is
//! static or dynamic.

use std::borrow::Cow;
use std::io::Write;

use super::environment::{self, Bound};
use super::failure::{Failure, Outcome};
use super::integer::{Arithmetic, Integer};
use super::recorder::{Mark, Recorder};
use super::{Limits, Steps, memory};
use crate::fault::Fault;
use crate::front::fun::syntax::ast::{Operator, Program, TermId, TermKind};
use crate::settings::Settings;
use crate::text::source::Span;

pub type Environment<'p> = environment::Environment<'p, Denotation<'p>>;

/// The rules of the notes. `Times` is apsc's own, on the model of `Plus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Const,
    Var,
    Plus,
    Times,
    Let,
    Fn,
    Apply,
}

impl Rule {
    pub const ALL: &[Self] =
        &[Self::Const, Self::Var, Self::Plus, Self::Times, Self::Let, Self::Fn, Self::Apply];

    pub fn name(self) -> &'static str {
        match self {
            Self::Const => "const",
            Self::Var => "var",
            Self::Plus => "plus",
            Self::Times => "times",
            Self::Let => "let",
            Self::Fn => "fn",
            Self::Apply => "apply",
        }
    }
}

/// What a name stands for.
#[derive(Clone)]
pub enum Denotation<'p> {
    /// Under an eager semantics.
    Value(Value<'p>),
    /// Under a lazy one: `(M, E)`, or just `M` if scope is dynamic.
    Delayed(TermId, Option<Environment<'p>>),
}

#[derive(Clone)]
pub enum Value<'p> {
    Number(Integer),
    /// `(x, M, E)`, or just `(x, M)` if scope is dynamic. The term is `fn x => M`.
    Closure(TermId, Option<Environment<'p>>),
}

/// What these rules tell whoever is drawing their derivation.
pub trait FunRecorder<'p>: Recorder<Rule> {
    fn open(&mut self, _term: TermId, _environment: &Environment<'p>) {}

    /// The side condition `E(name) = denotation`.
    fn looks_up(
        &mut self,
        _environment: &Environment<'p>,
        _name: &'p str,
        _denotation: &Denotation<'p>,
    ) {
    }

    fn conclude(&mut self, _mark: Mark, _value: &Value<'p>) {}
}

impl FunRecorder<'_> for () {}

struct Interpreter<'a, 'p, R> {
    program: &'p Program,
    settings: Settings,
    steps: Steps,
    recorder: &'a mut R,
}

/// Evaluates a program in the empty environment, and prints its value.
pub fn run<'p>(
    program: &'p Program,
    settings: Settings,
    limits: Limits,
    output: &mut dyn Write,
    recorder: &mut impl FunRecorder<'p>,
) -> Outcome<()> {
    let mut interpreter = Interpreter { program, settings, steps: Steps::new(limits), recorder };
    match interpreter.evaluate(Environment::EMPTY, program.root)? {
        Value::Number(number) => number.print(output),
        Value::Closure(..) => output.write_all(b"<fn>\n").map_err(Failure::output),
    }
}

impl<'p, R: FunRecorder<'p>> Interpreter<'_, 'p, R> {
    /// `E ⊢ M ⇝ v`. A rule whose value is that of its last premise goes round the loop with that
    /// premise, so that a tail call takes no stack.
    fn evaluate(&mut self, mut scope: Environment<'p>, mut term: TermId) -> Outcome<Value<'p>> {
        if memory::stack_is_low() {
            return memory::on_more_stack(|| self.evaluate(scope, term));
        }
        let (program, mark) = (self.program, self.recorder.mark());
        let value = loop {
            let span = program[term].span;
            self.recorder.open(term, &scope);
            self.steps.take(span)?;
            (scope, term) = match program[term].kind {
                TermKind::Number(ref number) => {
                    self.recorder.rule(Rule::Const);
                    break Value::Number(Integer::new(Cow::Borrowed(number))?);
                }
                TermKind::Variable(ref name) => {
                    self.recorder.rule(Rule::Var);
                    match self.look_up(&scope, &name.text, name.span)? {
                        Denotation::Value(value) => break value,
                        Denotation::Delayed(delayed, own) => (own.unwrap_or(scope), delayed),
                    }
                }
                TermKind::Operation { operator, at, left, right } => {
                    self.recorder.rule(if operator == Operator::Plus {
                        Rule::Plus
                    } else {
                        Rule::Times
                    });
                    let left = self.premise(&scope, left)?;
                    let right = self.premise(&scope, right)?;
                    break self.calculate(operator, left, right, at)?;
                }
                TermKind::Let { ref name, value, body, .. } => {
                    self.recorder.rule(Rule::Let);
                    let denotation = self.denote(&scope, value)?;
                    (scope.bind(&name.text, denotation)?, body)
                }
                TermKind::Function { .. } => {
                    self.recorder.rule(Rule::Fn);
                    break Value::Closure(term, self.capture(&scope));
                }
                TermKind::Apply { function, argument } => {
                    self.recorder.rule(Rule::Apply);
                    let function = self.premise(&scope, function)?;
                    let argument = self.denote(&scope, argument)?;
                    self.enter(scope, function, argument, span)?
                }
            };
        };
        self.recorder.conclude(mark, &value);
        Ok(value)
    }

    fn premise(&mut self, scope: &Environment<'p>, term: TermId) -> Outcome<Value<'p>> {
        self.evaluate(scope.clone(), term).map_err(Failure::deeper)
    }

    /// What `let` and application bind a name to: the term's value if eager, the term if lazy.
    fn denote(&mut self, scope: &Environment<'p>, term: TermId) -> Outcome<Denotation<'p>> {
        if self.settings.semantics.is_lazy() {
            Ok(Denotation::Delayed(term, self.capture(scope)))
        } else {
            self.premise(scope, term).map(Denotation::Value)
        }
    }

    /// The environment that a term takes with it: its own if scope is static. With none, it is
    /// evaluated in that of the place where it is used.
    fn capture(&self, scope: &Environment<'p>) -> Option<Environment<'p>> {
        (!self.settings.semantics.is_dynamic()).then(|| scope.clone())
    }

    /// `E(x)`
    #[inline(never)]
    fn look_up(
        &mut self,
        scope: &Environment<'p>,
        name: &'p str,
        at: Span,
    ) -> Outcome<Denotation<'p>> {
        let denotation = scope.get(name).ok_or_else(|| Failure::unbound(name, at))?;
        self.recorder.looks_up(scope, name, denotation);
        Ok(denotation.clone())
    }

    /// The last premise of an application: the function's body, with its parameter bound.
    #[inline(never)]
    fn enter(
        &self,
        caller: Environment<'p>,
        function: Value<'p>,
        argument: Denotation<'p>,
        at: Span,
    ) -> Outcome<(Environment<'p>, TermId)> {
        if let Value::Closure(function, own) = function
            && let TermKind::Function { parameter, body, .. } = &self.program[function].kind
        {
            // `E(x, v)(x, w)` is `E(x, w)`, which keeps a loop under dynamic scope from growing.
            let scope = own.unwrap_or_else(|| match caller.split() {
                Some((newest, _, older)) if newest == &*parameter.text => older.clone(),
                _ => caller,
            });
            return Ok((scope.bind(&parameter.text, argument)?, *body));
        }
        Err(Failure::at(Fault::NotAFunction, at))
    }

    #[inline(never)]
    fn calculate(
        &mut self,
        operator: Operator,
        left: Value<'p>,
        right: Value<'p>,
        at: Span,
    ) -> Outcome<Value<'p>> {
        let (Value::Number(left), Value::Number(right)) = (left, right) else {
            return Err(Failure::at(Fault::NotANumber, at));
        };
        let operation = match operator {
            Operator::Plus => Arithmetic::Add,
            Operator::Times => Arithmetic::Mul,
        };
        self.steps.take_many(operation.extra_steps(&left, &right), at)?;
        operation.apply(&left, &right, self.settings.integers, at).map(Value::Number)
    }
}

impl<'p> Bound<'p> for Denotation<'p> {
    fn into_environment(self) -> Option<Environment<'p>> {
        match self {
            Self::Value(Value::Number(_)) => None,
            Self::Value(Value::Closure(_, own)) | Self::Delayed(_, own) => own,
        }
    }
}
