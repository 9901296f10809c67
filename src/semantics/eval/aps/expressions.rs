//! The rules for expressions, but for calls and primitives, which have files of their own.
//!
//! The choice of a rule is inlined into each premise, so that a number or a name costs no call.

use super::Rule;
use super::code::{Expr, ExprKind, Other, Variable};
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Conclusion, Condition, Judgement};
use super::value::Value;
use crate::semantics::eval::failure::Outcome;
use crate::semantics::eval::integer::Integer;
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
        let value = self.expression(frame, test)?;
        let holds = value.is_true();
        value.discard();
        Ok(holds)
    }

    /// The same judgement as the last premise of a rule, which concludes the two together.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last_premise(&mut self, frame: &Frame, expression: &Expr) -> Outcome<Value> {
        let at = &expression.span;
        self.recorder.open(Judgement::Expression, *at);
        if let Some(small) = self.try_shortcut(frame, &expression.shortcut) {
            return Ok(Value::Small(small));
        }
        self.meter.take_steps(1, at)?;
        match &expression.kind {
            ExprKind::Variable(variable) => self.identifier(frame, variable, at),
            ExprKind::Small(number) => self.number(Integer::Small(*number)),
            ExprKind::Boolean(truth) => {
                self.recorder.rule(if *truth { Rule::True } else { Rule::False });
                Ok(Value::boolean(*truth))
            }
            ExprKind::If(parts) => self.conditional(frame, parts),
            ExprKind::Apply(parts) => self.application(frame, &parts.0, &parts.1),
            ExprKind::Binary(operation) => self.binary(frame, operation, at),
            ExprKind::Other(other) => self.other_expression(frame, other, at),
        }
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        frame: &Frame,
        [test, then, otherwise]: &[Expr; 3],
    ) -> Outcome<Value> {
        let holds = self.condition(frame, test)?;
        self.recorder.rule(if holds { Rule::If1 } else { Rule::If0 });
        self.last_premise(frame, if holds { then } else { otherwise })
    }

    #[inline(never)]
    fn other_expression(&mut self, frame: &Frame, other: &Other, at: &Span) -> Outcome<Value> {
        match other {
            Other::And([left, right]) => {
                if self.condition(frame, left)? {
                    self.recorder.rule(Rule::And1);
                    return self.last_premise(frame, right);
                }
                self.recorder.rule(Rule::And0);
                Ok(Value::boolean(false))
            }
            Other::Or([left, right]) => {
                if self.condition(frame, left)? {
                    self.recorder.rule(Rule::Or1);
                    return Ok(Value::boolean(true));
                }
                self.recorder.rule(Rule::Or0);
                self.last_premise(frame, right)
            }
            Other::Unary(primitive, operand) => self.unary(frame, *primitive, operand, at),
            Other::Vset(operands) => self.vset(frame, operands, at),
            Other::Large(number) => self.number(number.clone()),
            Other::Function(rule, function) => {
                self.recorder.rule(*rule);
                self.closure(frame, function, at)
            }
        }
    }

    #[inline(always)]
    fn number(&mut self, number: Integer) -> Outcome<Value> {
        self.recorder.rule(Rule::Num);
        self.recorder.condition(Condition::IsNumber(&number));
        self.integer(number)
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
}
