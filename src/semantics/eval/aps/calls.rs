//! The rules that call a function or a procedure, and the loop that makes tail calls free.
//!
//! A call in tail position does not evaluate its last premise, the callee's body. It leaves the
//! callee in `tail_call`, and gives a dummy value that the rules around it only pass on. The
//! nearest call that is not in tail position then runs that body, in the same frame.

use std::rc::Rc;

use super::Rule;
use super::code::{Argument, Body, Call, Expr, ExprKind, Variable};
use super::commands::Flow;
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Condition};
use super::value::{Closure, Value};
use crate::fault::Fault;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::limits::Metered;

impl<R: ApsRecorder> Interpreter<'_, R> {
    /// `(e e1 ... en)`
    #[inline(never)]
    pub fn application(&mut self, frame: &Frame, callee: &Expr, call: &Call) -> Outcome<Value> {
        // The rules for a function with a block look its name up, where the others evaluate it.
        let function = if let ExprKind::Variable(name) = &callee.kind
            && let Value::Closure(closure) = self.state.get(frame, name, &callee.span)?
            && closure.has_block()
        {
            self.recorder.condition(Condition::IsIdentifier(&name.name));
            self.look_up(frame, name, &callee.span)?
        } else {
            self.expression(frame, callee)?
        };
        let closure = callable(function, call)?;
        self.recorder.rule(match (&closure.function.body, &closure.function.own_name) {
            (Body::Expression(_), None) => Rule::App,
            (Body::Expression(_), Some(_)) => Rule::AppR,
            (Body::Block(_), None) => Rule::Afp,
            (Body::Block(_), Some(_)) => Rule::AfpR,
            // The course has no primitives among its values, so this case borrows their rules.
            (Body::Primitive(primitive, _), _) => primitive.rule(),
        });
        self.call(frame, closure, call)
    }

    /// `CALL x e1 ... en`
    #[inline(never)]
    pub fn call_statement(&mut self, frame: &Frame, name: &Variable, call: &Call) -> Outcome<()> {
        let closure = callable(self.look_up(frame, name, &call.span)?, call)?;
        let is_recursive = closure.function.own_name.is_some();
        self.recorder.rule(if is_recursive { Rule::CallR } else { Rule::Call });
        self.call(frame, closure, call).map(drop)
    }

    /// The premises that follow the callee: the arguments, then the body.
    #[inline(always)]
    fn call(&mut self, frame: &Frame, closure: Rc<Closure>, call: &Call) -> Outcome<Value> {
        if closure.function.own_name.is_some() {
            self.recorder.condition(Condition::Unfolds(&closure));
        }
        let (base, has_block) = (self.state.stack.len(), closure.has_block());
        for argument in &call.arguments {
            let value = match argument {
                Argument::Value(expression) if !has_block => self.expression(frame, expression)?,
                _ => self.procedure_argument(frame, argument)?,
            };
            self.state.push(value)?;
        }
        if call.is_tail {
            self.tail_call = Some((closure, base));
            return Ok(Value::Unset);
        }
        let outcome = self.descend(
            call.levels as usize,
            #[inline(always)]
            |this| this.run_to_end(closure, base),
        );
        outcome.map_err(|failure| failure.in_call(call.span.start, call.callee.as_deref()))
    }

    /// Runs a closure on the arguments from `base` on, then each tail call that takes its place.
    #[inline(always)]
    fn run_to_end(&mut self, mut closure: Rc<Closure>, base: usize) -> Outcome<Value> {
        let environment = self.recorder.environment();
        loop {
            let callee = Value::Closure(closure);
            let value = self.body(&callee, base)?;
            callee.discard();
            let Some((next, arguments)) = self.tail_call.take() else {
                self.state.truncate(base);
                self.recorder.set_environment(environment);
                return Ok(value);
            };
            self.state.reuse_frame(base, arguments);
            closure = next;
        }
    }

    /// `ρ' = r(v1, ..., vn)`, and the last premise.
    #[inline(always)]
    fn body(&mut self, callee: &Value, base: usize) -> Outcome<Value> {
        let Value::Closure(closure) = callee else { return Ok(Value::Unset) };
        self.recorder.enter(closure, &self.state.stack[base..]);
        let frame = &Frame { base, captured: &closure.captured, callee };
        match &closure.function.body {
            Body::Expression(body) => self.last_premise(frame, body),
            Body::Block(body) => Ok(match self.block(frame, body)? {
                Flow::Return(value) => value,
                Flow::Next | Flow::TailCall => Value::Unset,
            }),
            Body::Primitive(primitive, at) => self.apply_to_arguments(*primitive, base, at),
        }
    }
}

#[inline(always)]
fn callable(function: Value, call: &Call) -> Outcome<Rc<Closure>> {
    match function {
        Value::Closure(it) if it.function.parameters.len() == call.arguments.len() => Ok(it),
        _ => Err(Failure::at(Fault::NotAFunction, call.span)),
    }
}
