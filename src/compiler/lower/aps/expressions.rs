//! Expressions, in each of their three uses: for a value, for a branch, and to be returned.

use super::Lowering;
use crate::compiler::ir::{Block, Op, Value};
use crate::front::aps::check::tree::{Expr, ExprKind, Operator};
use crate::settings::Edition;
use crate::text::source::Span;

/// One side of a conditional. `(and a b)` is `(if a b false)`, and `(or a b)` is `(if a true b)`.
#[derive(Clone, Copy)]
enum Arm<'e> {
    Evaluate(&'e Expr),
    Constant(bool),
}

impl Lowering<'_, '_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Value {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Int(literal) => self.integer(literal),
            ExprKind::Bool(truth) => self.code.constant(i64::from(*truth)),
            ExprKind::Read(binding) => self.read(*binding),
            ExprKind::Operator(operator) => self.operator_closure(*operator, span),
            ExprKind::If(_) => self.conditional(expression),
            ExprKind::Operate(..) if self.as_conditional(expression).is_some() => {
                self.conditional(expression)
            }
            ExprKind::Operate(operator, operands) => {
                let operands: Vec<Value> = operands.iter().map(|e| self.expression(e)).collect();
                self.set_position(span);
                self.operate(*operator, &operands)
            }
            ExprKind::Lambda(function) => self.function("lambda", function),
            ExprKind::Call(call) => self.call(call, span, false),
            ExprKind::Alloc(element, length) => {
                let [length] = self.operands(std::array::from_ref(length), span);
                self.alloc(*element, length)
            }
            ExprKind::Len(vector) => {
                let [vector] = self.operands(std::array::from_ref(vector), span);
                self.len(vector)
            }
            ExprKind::Nth(element, operands) => {
                let [vector, index] = self.operands(operands, span);
                let address = self.element(*element, vector, index);
                self.emit(Op::Load(self.element_kind(*element)), &[address])
            }
            ExprKind::Vset(element, operands) => {
                let [vector, index, value] = self.operands(operands, span);
                let address = self.element(*element, vector, index);
                self.emit(Op::Store(self.element_kind(*element)), &[address, value]);
                vector
            }
        }
    }

    /// Evaluates the operands of the operation at `span`, left to right.
    pub(super) fn operands<const N: usize>(
        &mut self,
        operands: &[Expr; N],
        span: Span,
    ) -> [Value; N] {
        let values = operands.each_ref().map(|operand| self.expression(operand));
        self.set_position(span);
        values
    }

    /// The condition and the arms of an expression that branches.
    fn as_conditional<'e>(&self, expression: &'e Expr) -> Option<(&'e Expr, [Arm<'e>; 2])> {
        use Arm::{Constant, Evaluate};
        match &expression.kind {
            ExprKind::If(parts) => Some((&parts[0], [Evaluate(&parts[1]), Evaluate(&parts[2])])),
            // In that edition, `and` and `or` evaluate both operands.
            _ if self.shared.options.settings.edition == Some(Edition::Y2019) => None,
            ExprKind::Operate(Operator::And, parts) => {
                Some((&parts[0], [Evaluate(&parts[1]), Constant(false)]))
            }
            ExprKind::Operate(Operator::Or, parts) => {
                Some((&parts[0], [Constant(true), Evaluate(&parts[1])]))
            }
            _ => None,
        }
    }

    fn conditional(&mut self, expression: &Expr) -> Value {
        let end = self.code.function.new_block(0);
        self.for_each_arm(expression, |this, arm| {
            let value = match arm {
                Arm::Evaluate(arm) => this.expression(arm),
                Arm::Constant(truth) => this.code.constant(i64::from(truth)),
            };
            this.code.jump(end, &[value]);
        });
        self.code.switch_to(end);
        self.code.function.new_parameter(end)
    }

    /// Lowers an expression in tail position.
    pub(super) fn return_expression(&mut self, expression: &Expr) {
        self.for_each_arm(expression, |this, arm| {
            let value = match arm {
                Arm::Evaluate(Expr { kind: ExprKind::Call(call), span }) => {
                    this.call(call, *span, true)
                }
                Arm::Evaluate(arm) => this.expression(arm),
                Arm::Constant(truth) => this.code.constant(i64::from(truth)),
            };
            this.code.return_value(value);
        });
        self.start_unreachable_block();
    }

    /// Branches on `condition`, and returns the blocks for when it holds and when it does not.
    pub(super) fn branch_on(&mut self, condition: &Expr) -> [Block; 2] {
        let targets = [(); 2].map(|()| self.code.function.new_block(0));
        self.branch(condition, targets);
        targets
    }

    fn branch(&mut self, condition: &Expr, [then, otherwise]: [Block; 2]) {
        self.for_each_arm(condition, |this, arm| match arm {
            Arm::Constant(truth) => this.code.jump(if truth { then } else { otherwise }, &[]),
            Arm::Evaluate(Expr { kind: ExprKind::Operate(Operator::Not, operands), .. }) => {
                this.branch(&operands[0], [otherwise, then]);
            }
            Arm::Evaluate(arm) => {
                let value = this.expression(arm);
                this.code.branch(value, then, otherwise);
            }
        });
    }

    /// Branches through the conditionals of `expression`, and lets `finish` end each path.
    fn for_each_arm(&mut self, expression: &Expr, finish: impl Fn(&mut Self, Arm<'_>)) {
        let mut pending = vec![(self.code.block, Arm::Evaluate(expression))];
        while let Some((start, arm)) = pending.pop() {
            self.code.switch_to(start);
            match arm {
                Arm::Evaluate(inner)
                    if let Some((condition, arms)) = self.as_conditional(inner) =>
                {
                    pending.extend(self.branch_on(condition).into_iter().zip(arms).rev());
                }
                _ => finish(self, arm),
            }
        }
    }
}
