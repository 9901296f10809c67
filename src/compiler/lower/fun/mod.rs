//! Lowers Exp and Fun, under any of the four semantics.
//!
//! [`resolve`] spells out the semantics: under a lazy one a name stands for a function without
//! parameters, which each use calls, and under a dynamic one for a [`dynamic`] variable.
//! What is left is a strict language, whose [`values`] carry their type.

mod apply;
mod dynamic;
mod resolve;
mod values;

use std::sync::Arc;

use super::plan::Known;
use super::{Options, Shared};
use crate::compiler::ir::Comparison::{Equal, NotEqual};
use crate::compiler::ir::{Arithmetic, Callee, MAIN, Module, Op, Value};
use crate::fault::Fault;
use crate::front::fun::syntax::ast::{Operator, Program};
use crate::text::source::Span;
use crate::text::token::Name;
use dynamic::Dynamic;
use resolve::{Function, Step, Target, Term};
use values::Operand;

type Lowering<'s, 'p> = super::Lowering<'s, 'p, Dynamic>;

pub fn lower(program: &Program, options: Options) -> Module {
    let (term, bindings, plan) = resolve::resolve(program, options);
    let dynamic = Dynamic::new(options.settings.semantics);
    let mut shared = Shared::new(dynamic, &bindings, &plan, options);
    let mut main = Lowering::new(&mut shared, MAIN, "main", program[program.root].span, 0);
    let result = match &term {
        Term::Let(definitions, body) => main.lets(definitions, body, false),
        _ => main.term(&term, false),
    };
    main.print(result);
    main.finish();
    shared.module
}

impl Lowering<'_, '_> {
    /// Lowers a term. With `tail`, the caller must return its value at once.
    fn term(&mut self, term: &Term<'_>, tail: bool) -> Value {
        match term {
            Term::Number(literal) => self.literal(literal),
            Term::Static(binding) => self.word_for(*binding),
            Term::Dynamic(name) => {
                let value = self.dynamic_value(name);
                self.require_bound(name, value)
            }
            Term::Unbound(name) => {
                let nothing = self.code.constant(0);
                self.require_bound(name, nothing)
            }
            Term::Function(function) => self.function(function),
            Term::Force(delayed) => {
                let closure = self.term(delayed, false);
                self.call(self.callee(delayed), &[closure], tail)
            }
            Term::Let(definitions, body) if tail => self.lets(definitions, body, true),
            Term::Let(definitions, body) => self
                .scoped(false, |this| this.with_scope(|this| this.lets(definitions, body, false))),
            Term::Chain(first, steps) => {
                let result = self.chain(first, steps, tail);
                self.encode(result)
            }
        }
    }

    fn lets(
        &mut self,
        definitions: &[(Target<'_>, Term<'_>)],
        body: &Term<'_>,
        tail: bool,
    ) -> Value {
        for (target, value) in definitions {
            let value = self.term(value, false);
            self.bind(target, value);
        }
        self.term(body, tail)
    }

    /// Lowers a term that may be an operand of arithmetic. What is known to be a number is not
    /// encoded, so it needs no test and no decoding.
    fn operand(&mut self, term: &Term<'_>) -> Operand {
        if let Term::Chain(first, steps) = term {
            return self.chain(first, steps, false);
        }
        let value = self.term(term, false);
        self.classify(value)
    }

    fn chain(&mut self, first: &Term<'_>, mut steps: &[Step<'_>], tail: bool) -> Operand {
        let (mut result, mut callee) = (self.operand(first), self.callee(first));
        loop {
            (result, steps) = match steps {
                [] => return result,
                [Step::Operate(operator, at, right), rest @ ..] => {
                    (self.operate(*operator, *at, result, right), rest)
                }
                [Step::Apply(here, a), Step::Apply(there, b), rest @ ..]
                    if self.shared.plan.has_headers && callee == Callee::Closure =>
                {
                    let (function, tail) = (self.encode(result), tail && rest.is_empty());
                    let value = self.apply_twice(function, [(*here, a), (*there, b)], tail);
                    (Operand::Encoded(value), rest)
                }
                [Step::Apply(at, argument), rest @ ..] => {
                    let (function, tail) = (self.encode(result), tail && rest.is_empty());
                    (Operand::Encoded(self.apply(callee, function, (*at, argument), tail)), rest)
                }
            };
            callee = Callee::Closure;
        }
    }

    fn bind(&mut self, target: &Target<'_>, value: Value) {
        match target {
            Target::Static(binding) => self.define(*binding, value),
            Target::Dynamic(name) => self.bind_dynamic(name, value),
        }
    }

    fn function(&mut self, function: &Function<'_>) -> Value {
        let Function { id, name, span, ref parameter, ref body } = *function;
        let mut inner = Lowering::new(self.shared, id, name, span, 1 + parameter.iter().len());
        if let Some(parameter) = parameter {
            inner.bind(parameter, inner.code.function.parameters()[1]);
        }
        let result = inner.term(body, true);
        inner.return_value(result);
        inner.finish();
        let header = match body {
            Term::Function(inner) if parameter.is_some() && self.shared.plan.has_headers => {
                Some(self.uncurried([id, inner.id], name, span))
            }
            _ => None,
        };
        self.closure(id, header)
    }

    fn callee(&self, term: &Term<'_>) -> Callee {
        match term {
            Term::Static(binding)
                if let Some(Known::Function(id)) = self.shared.plan.bindings[*binding].known =>
            {
                Callee::Direct(id)
            }
            _ => Callee::Closure,
        }
    }

    fn operate(
        &mut self,
        operator: Operator,
        at: Span,
        left: Operand,
        right: &Term<'_>,
    ) -> Operand {
        let operands = [left, self.operand(right)];
        self.set_position(at);
        let numbers = operands.map(|operand| match operand {
            Operand::Number(number) => number,
            Operand::Encoded(value) => {
                self.require(Fault::NotANumber, value, false);
                self.decode(value)
            }
        });
        let op = if operator == Operator::Plus { Arithmetic::Add } else { Arithmetic::Mul };
        Operand::Number(self.emit(Op::Arithmetic(op, self.mode()), &numbers))
    }

    fn require_function(&mut self, at: Span, value: Value) {
        self.set_position(at);
        self.require(Fault::NotAFunction, value, true);
    }

    /// Fails unless `value` is a function, or unless it is not.
    fn require(&mut self, fault: Fault, value: Value, function: bool) {
        let is_function = self.is_function(value);
        let holds = self.compare_with(if function { NotEqual } else { Equal }, is_function, 0);
        self.emit(Op::Check(fault), &[holds]);
    }

    fn require_bound(&mut self, name: &Name, value: Value) -> Value {
        self.code.site = self.shared.site(name.span, Some(Arc::from(&*name.text)));
        let is_bound = self.compare_with(NotEqual, value, 0);
        self.emit(Op::Check(Fault::UnboundVariable), &[is_bound]);
        value
    }
}
