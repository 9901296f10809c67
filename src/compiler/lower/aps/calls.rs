//! Functions, and calls to them.

use std::sync::Arc;

use super::Lowering;
use crate::compiler::ir::{Callee, Function, Op, Symbol, Value};
use crate::compiler::lower::plan::Known;
use crate::front::aps::check::tree::{self, Body, ExprKind, Operator};
use crate::text::source::Span;

impl Lowering<'_, '_> {
    /// Lowers a function, and returns its closure.
    pub(super) fn function(&mut self, name: &str, function: &tree::Function) -> Value {
        let id = self.shared.language.functions[&function.span];
        let words = self.argument_words(function.parameters.len());
        let mut inner = Lowering::new(self.shared, id, name, function.span, 1 + words);
        inner.define_parameters(&function.parameters);
        inner.describe_outer_names();
        match &function.body {
            Body::Expr(body) => inner.return_expression(body),
            Body::Block(body) => inner.block(body, true),
        }
        inner.finish();
        self.closure(id, None)
    }

    /// A primitive as a value is a function of its own, whose errors point to this use of it.
    pub(super) fn operator_closure(&mut self, operator: Operator, span: Span) -> Value {
        let id = self.shared.module.functions.push(Function::default());
        let arity = if operator == Operator::Not { 1 } else { 2 };
        let name = format!("{operator:?}").to_lowercase();
        let mut inner = Lowering::new(self.shared, id, &name, span, 1 + arity);
        let operands = inner.code.function.parameters()[1..].to_vec();
        let result = inner.operate(operator, &operands);
        inner.return_value(result);
        inner.finish();
        self.code.function.floating(Op::Address(Symbol::Closure(id)))
    }

    /// Emits a call. After one in tail position, the caller must return its result.
    pub(super) fn call(&mut self, call: &tree::Call, span: Span, tail: bool) -> Value {
        let mut closure = self.expression(&call.callee);
        let (mut callee, mut name) = (Callee::Closure, None);
        if let ExprKind::Read(binding) = call.callee.kind {
            name = Some(Arc::from(&*self.shared.bindings[binding].name));
            let plan = self.shared.plan.bindings[binding];
            if let Some(Known::Function(id)) = plan.known {
                callee = Callee::Direct(id);
                if plan.is_static {
                    closure = self.code.constant(0);
                }
            }
        }
        let mut operands = vec![closure];
        operands.extend(self.arguments(&call.arguments));
        self.code.site = self.shared.site(span, name);
        self.emit(Op::Call { callee, tail }, &operands)
    }
}
