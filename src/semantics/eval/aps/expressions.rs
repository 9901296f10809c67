//! The rules for expressions, but for calls and primitives, which have files of their own.
//!
//! The choice of a rule is inlined into each premise, so that a number or a name costs no call.

use super::Rule;
use super::code::{Expr, ExprKind, Variable};
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Conclusion, Condition, Judgement};
use super::value::Value;
use crate::semantics::eval::failure::Outcome;
use crate::text::source::Span;

impl<R: ApsRecorder> Interpreter<'_, R> {
    /// `ρ, σ, ω ⊢EXPR e ⇝ (v, σ', ω')`
    #[inline(always)]
    pub fn expression(&mut self, frame: &Frame, expression: &Expr) -> Outcome<Value> {
        let mark = self.recorder.mark();
        let value = self.last_premise(frame, expression)?;
        self.recorder.conclude(mark, Conclusion::Value(&value));
        Ok(value)
    }

    #[inline(always)]
    pub fn condition(&mut self, frame: &Frame, test: &Expr) -> Outcome<bool> {
        Ok(self.expression(frame, test)?.is_true())
    }

    /// The same judgement as the last premise of a rule, which concludes the two together.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last_premise(&mut self, frame: &Frame, expression: &Expr) -> Outcome<Value> {
        let at = &expression.span;
        self.recorder.open(Judgement::Expression, *at);
        self.meter.take_steps(1, at)?;
        match &expression.kind {
            ExprKind::Number(number) => {
                self.recorder.rule(Rule::Num);
                self.recorder.condition(Condition::IsNumber(number));
                self.integer(number.clone())
            }
            ExprKind::Variable(variable) => self.identifier(frame, variable, at),
            ExprKind::Binary(primitive, operands) => self.binary(frame, *primitive, operands, at),
            ExprKind::Unary(primitive, operand) => self.unary(frame, *primitive, operand, at),
            ExprKind::Vset(operands) => self.vset(frame, operands, at),
            ExprKind::And(operands) => self.and(frame, operands),
            ExprKind::Or(operands) => self.or(frame, operands),
            ExprKind::If(parts) => self.alternative(frame, parts),
            ExprKind::Apply(parts) => self.application(frame, &parts.0, &parts.1),
            ExprKind::Boolean(truth) => {
                self.recorder.rule(if *truth { Rule::True } else { Rule::False });
                Ok(Value::boolean(*truth))
            }
            ExprKind::Function(rule, function) => {
                self.recorder.rule(*rule);
                self.closure(frame, function, at)
            }
        }
    }

    #[inline(always)]
    fn identifier(&mut self, frame: &Frame, x: &Variable, at: &Span) -> Outcome<Value> {
        let value = self.state.get(frame, x, at)?;
        self.recorder.condition(Condition::IsIdentifier(&x.name));
        self.recorder.condition(Condition::Lookup(&x.name, value));
        if let Value::Address(address) = value {
            self.recorder.rule(Rule::Id1);
            return self.contents(address.get());
        }
        self.recorder.rule(Rule::Id2);
        self.recorder.condition(Condition::IsNotAddress(value));
        Ok(value.clone())
    }

    #[inline(never)]
    fn alternative(
        &mut self,
        frame: &Frame,
        [test, then, otherwise]: &[Expr; 3],
    ) -> Outcome<Value> {
        let holds = self.condition(frame, test)?;
        self.recorder.rule(if holds { Rule::If1 } else { Rule::If0 });
        self.last_premise(frame, if holds { then } else { otherwise })
    }

    #[inline(never)]
    fn and(&mut self, frame: &Frame, [left, right]: &[Expr; 2]) -> Outcome<Value> {
        if self.condition(frame, left)? {
            self.recorder.rule(Rule::And1);
            return self.last_premise(frame, right);
        }
        self.recorder.rule(Rule::And0);
        Ok(Value::boolean(false))
    }

    #[inline(never)]
    fn or(&mut self, frame: &Frame, [left, right]: &[Expr; 2]) -> Outcome<Value> {
        if self.condition(frame, left)? {
            self.recorder.rule(Rule::Or1);
            return Ok(Value::boolean(true));
        }
        self.recorder.rule(Rule::Or0);
        self.last_premise(frame, right)
    }
}
