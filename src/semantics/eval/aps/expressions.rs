//! The rules for expressions, but for calls and primitives, which have files of their own.

use std::borrow::Cow;
use std::rc::Rc;

use num_bigint::BigInt;

use super::calls::Tail;
use super::recorder::{ApsRecorder, Conclusion, Subject};
use super::value::{Closure, Code, Environment, Value};
use super::{Interpreter, Rule};
use crate::front::aps::syntax::ast::{Expr, ExprKind, Name, Parameter};
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::integer::Integer;

impl<'p, R: ApsRecorder<'p>> Interpreter<'_, 'p, R> {
    /// `ρ, σ, ω ⊢EXPR e ⇝ (v, σ', ω')`
    pub fn expression(
        &mut self,
        environment: &Environment<'p>,
        expression: &'p Expr,
    ) -> Outcome<Value<'p>> {
        let mark = self.recorder.mark();
        let value = match self.tail_expression(environment, expression)? {
            Tail::Value(value) => value,
            Tail::Call(call) => self.call(call)?,
        };
        self.recorder.conclude(mark, Conclusion::Value(&value));
        Ok(value)
    }

    pub fn condition(&mut self, environment: &Environment<'p>, test: &'p Expr) -> Outcome<bool> {
        Ok(self.expression(environment, test)?.is_true())
    }

    /// The same judgement as the last premise of a rule, short of any call that it ends in.
    pub fn tail_expression(
        &mut self,
        environment: &Environment<'p>,
        expression: &'p Expr,
    ) -> Outcome<Tail<'p>> {
        self.recorder.open(Subject::Expression(expression), environment);
        self.steps.take(expression.span)?;
        match &expression.kind {
            ExprKind::Number(number) => self.number(number).map(Tail::Value),
            ExprKind::Name(name) => self.identifier(environment, name).map(Tail::Value),
            ExprKind::If { condition, then, otherwise } => {
                let holds = self.condition(environment, condition)?;
                self.recorder.rule(if holds { Rule::If1 } else { Rule::If0 });
                self.tail_expression(environment, if holds { then } else { otherwise })
            }
            ExprKind::Lambda { parameters, body } => {
                self.recorder.rule(Rule::Abs);
                self.closure(environment, parameters, Code::Expression(body), None).map(Tail::Value)
            }
            ExprKind::Apply { callee, arguments } => match &callee.kind {
                ExprKind::Name(name) if environment.get(&name.text).is_none() => {
                    self.primitive(environment, name, arguments, expression.span)
                }
                _ => self.application(environment, callee, arguments, expression.span),
            },
        }
    }

    fn number(&mut self, number: &BigInt) -> Outcome<Value<'p>> {
        self.recorder.rule(Rule::Num);
        self.integer(Integer::new(Cow::Borrowed(number))?)
    }

    fn identifier(&mut self, environment: &Environment<'p>, name: &'p Name) -> Outcome<Value<'p>> {
        let (rule, value) = match environment.get(&name.text) {
            Some(Value::Address(address)) => (Rule::Id1, self.read(address)?),
            Some(value) => (Rule::Id2, value.clone()),
            None if &*name.text == "true" => (Rule::True, Value::boolean(true)),
            None if &*name.text == "false" => (Rule::False, Value::boolean(false)),
            None => (Rule::Id2, Value::Primitive(name)),
        };
        self.recorder.rule(rule);
        Ok(value)
    }

    /// `inF` or `inP`; with a name of its own, `inFR` or `inPR`.
    #[inline(never)]
    pub fn closure(
        &mut self,
        environment: &Environment<'p>,
        parameters: &'p [Parameter],
        body: Code<'p>,
        own_name: Option<&'p str>,
    ) -> Outcome<Value<'p>> {
        let environment = if R::IS_WATCHING {
            environment.clone()
        } else {
            self.captures.keep(environment, parameters, body)?
        };
        Ok(Value::Closure(Rc::new(Closure { parameters, body, environment, own_name })))
    }
}
