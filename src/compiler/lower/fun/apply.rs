//! Application, two arguments at a time where that saves a closure.
//!
//! `f a b` applies `f` to `a`, and the result to `b`. When `f` is `fn x => fn y => M`, the first
//! step only makes a closure for the second. So under static scope the first field of every
//! function's closure says whether it has that form, and if so leads to code that does both steps.

use super::Lowering;
use super::resolve::Term;
use crate::compiler::ir::Comparison::NotEqual;
use crate::compiler::ir::{Callee, Function, FunctionId, Op, Symbol, Value};
use crate::text::source::Span;

/// Where an application is, and its argument.
pub type Application<'t, 'p> = (Span, &'t Term<'p>);

impl Lowering<'_, '_> {
    pub(super) fn apply(
        &mut self,
        callee: Callee,
        function: Value,
        (at, argument): Application,
        tail: bool,
    ) -> Value {
        let argument = self.term(argument, false);
        self.require_function(at, function);
        self.call(callee, &[function, argument], tail)
    }

    pub(super) fn apply_twice(
        &mut self,
        function: Value,
        [first, second]: [Application; 2],
        tail: bool,
    ) -> Value {
        let a = self.term(first.1, false);
        self.require_function(first.0, function);
        let uncurried = self.emit(Op::Field(0), &[function]);
        let takes_two = self.compare_with(NotEqual, uncurried, 0);
        let first_step = |this: &mut Self| this.call(Callee::Closure, &[function, a], false);
        // The first step comes before the second argument, unless nothing could tell.
        let can_wait = matches!(second.1, Term::Number(_) | Term::Static(_) | Term::Function(_));
        let early = (!can_wait).then(|| self.if_else(takes_two, false, |_| function, first_step));
        let b = self.term(second.1, false);
        self.if_else(
            takes_two,
            tail,
            |this| this.call(Callee::Closure, &[uncurried, early.unwrap_or(function), a, b], tail),
            |this| {
                let partial = early.unwrap_or_else(|| first_step(this));
                this.require_function(second.0, partial);
                this.call(Callee::Closure, &[partial, b], tail)
            },
        )
    }

    /// The first field of the closure of `outer`, whose body is the function `inner`. The
    /// optimiser inlines both calls, and with them goes the closure between the two.
    pub(super) fn uncurried(
        &mut self,
        [outer, inner]: [FunctionId; 2],
        name: &str,
        span: Span,
    ) -> Value {
        let id = self.shared.module.functions.push(Function::default());
        let mut both = Lowering::new(self.shared, id, name, span, 4);
        let [function, a, b] = [1, 2, 3].map(|index| both.code.function.parameters()[index]);
        let partial = both.call(Callee::Direct(outer), &[function, a], false);
        let result = both.call(Callee::Direct(inner), &[partial, b], true);
        both.return_value(result);
        both.finish();
        self.code.function.floating(Op::Address(Symbol::Closure(id)))
    }

    pub(super) fn call(&mut self, callee: Callee, operands: &[Value], tail: bool) -> Value {
        self.scoped(tail, |this| this.emit(Op::Call { callee, tail }, operands))
    }

    /// The value of one of two arms. With `tail`, each returns its own, and what follows never runs.
    pub(super) fn if_else(
        &mut self,
        condition: Value,
        tail: bool,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let [yes, no, end] = [(); 3].map(|()| self.code.function.new_block(0));
        let finish = |this: &mut Self, value| {
            if tail { this.code.return_value(value) } else { this.code.jump(end, &[value]) }
        };
        self.code.branch(condition, yes, no);
        self.code.switch_to(yes);
        let value = then(self);
        finish(self, value);
        self.code.switch_to(no);
        let value = otherwise(self);
        finish(self, value);
        self.code.switch_to(end);
        self.code.function.new_parameter(end)
    }
}
