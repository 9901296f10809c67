//! The rules that call a function or a procedure, and the loop that makes tail calls free.

use std::rc::Rc;

use super::commands::Flow;
use super::recorder::ApsRecorder;
use super::value::{Closure, Code, Environment, Value};
use super::{Interpreter, Rule};
use crate::fault::Fault;
use crate::front::aps::syntax::ast::{Argument, Expr, ExprKind, Name};
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::memory;
use crate::text::source::Span;

/// The result of an expression, or the call that will give it.
pub enum Tail<'p> {
    Value(Value<'p>),
    Call(Call<'p>),
}

/// A call of which only the last premise is left. It is boxed to keep the rules' frames small.
pub type Call<'p> = Box<PendingCall<'p>>;

pub struct PendingCall<'p> {
    /// Where the call is written, and the callee if that is a name, for the report of an error.
    at: Span,
    callee: Option<&'p Name>,
    work: Work<'p>,
}

enum Work<'p> {
    /// A body, and the `ρ'` that binds its parameters.
    Body(Code<'p>, Environment<'p>),
    /// A primitive that was reached through a value, and its operands.
    Primitive(&'p Name, Vec<Value<'p>>),
}

impl<'p, R: ApsRecorder<'p>> Interpreter<'_, 'p, R> {
    /// `(e e1 ... en)`, up to the callee's body.
    #[inline(never)]
    pub fn application(
        &mut self,
        environment: &Environment<'p>,
        callee: &'p Expr,
        arguments: &'p [Argument],
        at: Span,
    ) -> Outcome<Tail<'p>> {
        let name = if let ExprKind::Name(name) = &callee.kind { Some(name) } else { None };
        // The rules for a function with a block look its name up, where the others evaluate it.
        let function = match name.map(|name| (name, environment.get(&name.text))) {
            Some((name, Some(Value::Closure(closure)))) if closure.has_block() => {
                self.look_up(environment, name)?.clone()
            }
            _ => self.expression(environment, callee)?,
        };
        let work = match function {
            Value::Closure(closure) => {
                self.recorder.rule(match (closure.body, closure.own_name) {
                    (Code::Expression(_), None) => Rule::App,
                    (Code::Expression(_), Some(_)) => Rule::AppR,
                    (Code::Block(_), None) => Rule::Afp,
                    (Code::Block(_), Some(_)) => Rule::AfpR,
                });
                self.bind_arguments(environment, closure, arguments)?
            }
            Value::Primitive(name) => self.operands(environment, name, arguments)?,
            _ => return Err(Failure::at(Fault::NotAFunction, at)),
        };
        Ok(Tail::Call(Box::new(PendingCall { at, callee: name, work })))
    }

    /// `CALL x e1 ... en`, up to the procedure's block.
    #[inline(never)]
    pub fn call_statement(
        &mut self,
        environment: &Environment<'p>,
        procedure: &'p Name,
        arguments: &'p [Argument],
        at: Span,
    ) -> Outcome<Flow<'p>> {
        let Value::Closure(closure) = self.look_up(environment, procedure)? else {
            return Err(Failure::at(Fault::NotAFunction, at));
        };
        self.recorder.rule(if closure.own_name.is_some() { Rule::CallR } else { Rule::Call });
        let work = self.bind_arguments(environment, Rc::clone(closure), arguments)?;
        Ok(Flow::Call(Box::new(PendingCall { at, callee: Some(procedure), work })))
    }

    /// `ρ' = r(v1, ..., vn)`. A recursive closure's own name is bound last, over any parameter.
    fn bind_arguments(
        &mut self,
        environment: &Environment<'p>,
        closure: Rc<Closure<'p>>,
        arguments: &'p [Argument],
    ) -> Outcome<Work<'p>> {
        let (body, mut inner) = (closure.body, closure.environment.clone());
        for (parameter, argument) in closure.parameters.iter().zip(arguments) {
            let value = match body {
                Code::Expression(_) => self.argument(environment, argument),
                Code::Block(_) => self.procedure_argument(environment, argument),
            };
            inner = inner.bind(&parameter.name.text, value?)?;
        }
        if let Some(name) = closure.own_name {
            inner = inner.bind(name, Value::Closure(closure))?;
        }
        Ok(Work::Body(body, inner))
    }

    /// The course has no primitives among its values, so their application borrows a name.
    fn operands(
        &mut self,
        environment: &Environment<'p>,
        primitive: &'p Name,
        arguments: &'p [Argument],
    ) -> Outcome<Work<'p>> {
        self.recorder.rule(if arguments.len() == 1 { Rule::Prim1 } else { Rule::Prim2 });
        let operands = arguments.iter().map(|argument| self.argument(environment, argument));
        Ok(Work::Primitive(primitive, operands.collect::<Outcome<_>>()?))
    }

    /// Runs a call that is not in tail position, then each call that takes its place.
    pub fn call(&mut self, mut call: Call<'p>) -> Outcome<Value<'p>> {
        if memory::stack_is_low() {
            return memory::on_more_stack(|| self.call(call));
        }
        let (at, callee) = (call.at, call.callee);
        loop {
            match self.last_premise(&call.work) {
                Ok(Tail::Value(value)) => return Ok(value),
                Ok(Tail::Call(next)) => call = next,
                Err(failure) => {
                    return Err(failure.in_call(at.start, callee.map(|name| &name.text)));
                }
            }
        }
    }

    fn last_premise(&mut self, work: &Work<'p>) -> Outcome<Tail<'p>> {
        match work {
            Work::Body(Code::Expression(body), environment) => {
                self.tail_expression(environment, body)
            }
            Work::Body(Code::Block(body), environment) => {
                self.block(environment, body).map(|flow| match flow {
                    Flow::Next => Tail::Value(Value::Unset),
                    Flow::Call(call) => Tail::Call(call),
                    Flow::Return(tail) => tail,
                })
            }
            Work::Primitive(name, operands) => {
                self.operate(name, operands, name.span).map(Tail::Value)
            }
        }
    }
}
