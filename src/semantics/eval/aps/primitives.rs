//! The rules for the primitives, and the functions `π` that they apply.

use std::cell::RefCell;
use std::rc::Rc;

use super::Rule;
use super::code::{Expr, Operation, Primitive};
use super::interpreter::{Frame, Interpreter};
use super::recorder::{ApsRecorder, Condition};
use super::value::{Address, Value, Vector};
use crate::fault::Fault;
use crate::semantics::eval::error::Stop;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::{Arithmetic, Integer};
use crate::semantics::eval::limits::WORDS_PER_STEP;
use crate::semantics::eval::memory::Claim;
use crate::text::source::Span;

/// Implementations of the course agree on integers of less than this magnitude.
const COURSE_BOUND: u64 = 1 << 30;

impl<R: ApsRecorder> Interpreter<'_, R> {
    /// PRIM1, ALLOC and LEN
    #[inline(never)]
    pub fn unary(
        &mut self,
        frame: &Frame,
        primitive: Primitive,
        operand: &Expr,
        at: &Span,
    ) -> Outcome<Value> {
        self.recorder.rule(primitive.rule());
        self.recorder.condition(Condition::IsOperator(primitive));
        let operand = self.expression(frame, operand)?;
        self.apply_unary(primitive, &operand, at)
    }

    /// PRIM2 and NTH
    #[inline(never)]
    pub fn binary(&mut self, frame: &Frame, operation: &Operation, at: &Span) -> Outcome<Value> {
        let Operation { primitive, operands: [ref left, ref right], .. } = *operation;
        self.recorder.rule(primitive.rule());
        self.recorder.condition(Condition::IsOperator(primitive));
        let left = self.expression(frame, left)?;
        let right = self.expression(frame, right)?;
        self.apply_binary(primitive, left, right, at)
    }

    #[inline(never)]
    pub fn vset(&mut self, frame: &Frame, operands: &[Expr; 3], at: &Span) -> Outcome<Value> {
        self.recorder.rule(Rule::Vset);
        let vector = self.expression(frame, &operands[0])?;
        let index = self.expression(frame, &operands[1])?;
        let value = self.expression(frame, &operands[2])?;
        let (cells, index) = vector.element(&index, *at)?;
        self.store(&Address::Element(Rc::clone(cells), index), value);
        Ok(vector)
    }

    /// Applies a primitive that was reached through a value to the arguments from `base` on.
    #[inline(never)]
    pub fn apply_to_arguments(
        &mut self,
        primitive: Primitive,
        base: usize,
        at: &Span,
    ) -> Outcome<Value> {
        match &self.state.stack[base..] {
            [only] => self.apply_unary(primitive, &only.clone(), at),
            [left, right] => self.apply_binary(primitive, left.clone(), right.clone(), at),
            _ => Err(Failure::at(Fault::NotAFunction, *at)),
        }
    }

    #[inline(always)]
    fn apply_unary(&mut self, primitive: Primitive, operand: &Value, at: &Span) -> Outcome<Value> {
        match primitive {
            Primitive::Alloc => self.allocate(&operand.integer(*at)?, at),
            Primitive::Len => self.integer(Integer::Small(operand.vector(*at)?.length() as i64)),
            _ => {
                let result = Value::boolean(!operand.is_true());
                self.recorder.condition(Condition::Computes(primitive, &[operand], &result));
                Ok(result)
            }
        }
    }

    #[inline(always)]
    fn apply_binary(
        &mut self,
        primitive: Primitive,
        left: Value,
        right: Value,
        at: &Span,
    ) -> Outcome<Value> {
        let result = if let (&Value::Small(left), &Value::Small(right)) = (&left, &right)
            && let Some(small) = primitive.apply_small(left, right)
        {
            self.integer(Integer::Small(small))?
        } else if let Primitive::Nth = primitive {
            let (vector, index) = left.element(&right, *at)?;
            self.contents(vector.get(index))?
        } else {
            self.pi(primitive, &left, &right, at)?
        };
        self.recorder.condition(Condition::Computes(primitive, &[&left, &right], &result));
        left.discard();
        right.discard();
        Ok(result)
    }

    /// `π₂`, for any operands.
    #[inline(never)]
    fn pi(&mut self, of: Primitive, left: &Value, right: &Value, at: &Span) -> Outcome<Value> {
        let (left, right) = (&left.integer(*at)?, &right.integer(*at)?);
        let is_true = |operand: &Integer| matches!(operand, Integer::Small(1));
        let operation = match of {
            Primitive::Add => Arithmetic::Add,
            Primitive::Sub => Arithmetic::Sub,
            Primitive::Mul => Arithmetic::Mul,
            Primitive::Div => Arithmetic::Div,
            Primitive::Eq => return Ok(Value::boolean(left.compare(right).is_eq())),
            Primitive::Lt => return Ok(Value::boolean(left.compare(right).is_lt())),
            Primitive::And => return Ok(Value::boolean(is_true(left) && is_true(right))),
            _ => return Ok(Value::boolean(is_true(left) || is_true(right))),
        };
        self.meter.take_steps(operation.extra_steps(left, right), at)?;
        self.integer(operation.apply(left, right, self.settings.integers, *at)?)
    }

    /// `inZ(n)`
    #[inline(always)]
    pub fn integer(&self, integer: Integer) -> Outcome<Value> {
        if self.course_only
            && !matches!(integer, Integer::Small(n) if n.unsigned_abs() < COURSE_BOUND)
        {
            return Err(Failure::new(Stop::OutsideCourse));
        }
        Ok(integer.into())
    }

    /// `allocb(σ, length)`
    #[inline(never)]
    fn allocate(&mut self, length: &Integer, at: &Span) -> Outcome<Value> {
        if length.compare(&Integer::Small(0)).is_le() {
            return Err(Failure::detailed(Fault::InvalidLength, *at, length));
        }
        let length = length.to_usize().unwrap_or(usize::MAX);
        // A length that no memory can hold is that error, whatever the limit on steps.
        let bytes = length.saturating_mul(size_of::<Value>()).saturating_add(size_of::<Vector>());
        let _claim = Claim::new(bytes)?;
        self.meter.take_steps(length as u64 / WORDS_PER_STEP, at)?;
        self.state.allocations += 1;
        let cells = RefCell::new((0..length).map(|_| Value::Unset).collect());
        let vector = Rc::new(Vector { number: self.state.allocations, cells, _claim });
        self.recorder.allocated_vector(&vector);
        Ok(Value::Vector(vector))
    }
}
