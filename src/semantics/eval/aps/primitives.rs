//! The rules for the primitives, and the functions `π` that they apply.

use std::rc::Rc;

use super::calls::Tail;
use super::recorder::ApsRecorder;
use super::value::{Environment, Value, Vector};
use super::{Interpreter, Rule};
use crate::fault::Fault;
use crate::front::aps::syntax::ast::{Argument, Name};
use crate::semantics::eval::WORDS_PER_STEP;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::{Arithmetic, Integer};
use crate::text::source::Span;

/// Implementations of the course agree on integers of less than this magnitude.
const COURSE_BOUND: u64 = 1 << 30;

impl<'p, R: ApsRecorder<'p>> Interpreter<'_, 'p, R> {
    /// A primitive applied by its own name, which no definition hides.
    #[inline(never)]
    pub fn primitive(
        &mut self,
        environment: &Environment<'p>,
        name: &Name,
        arguments: &'p [Argument],
        at: Span,
    ) -> Outcome<Tail<'p>> {
        let rule = match (&*name.text, arguments) {
            ("and", [Argument::Value(left), Argument::Value(right)]) if self.short_circuits => {
                if self.condition(environment, left)? {
                    self.recorder.rule(Rule::And1);
                    return self.tail_expression(environment, right);
                }
                self.recorder.rule(Rule::And0);
                return Ok(Tail::Value(Value::boolean(false)));
            }
            ("or", [Argument::Value(left), Argument::Value(right)]) if self.short_circuits => {
                if self.condition(environment, left)? {
                    self.recorder.rule(Rule::Or1);
                    return Ok(Tail::Value(Value::boolean(true)));
                }
                self.recorder.rule(Rule::Or0);
                return self.tail_expression(environment, right);
            }
            ("not", _) => Rule::Prim1,
            ("alloc", _) => Rule::Alloc,
            ("len", _) => Rule::Len,
            ("nth", _) => Rule::Nth,
            ("vset", _) => Rule::Vset,
            _ => Rule::Prim2,
        };
        self.recorder.rule(rule);
        let mut operands = [Value::Unset, Value::Unset, Value::Unset];
        for (operand, argument) in operands.iter_mut().zip(arguments) {
            *operand = self.argument(environment, argument)?;
        }
        self.operate(name, &operands[..arguments.len().min(operands.len())], at).map(Tail::Value)
    }

    /// Applies a primitive to operands that are all evaluated.
    #[inline(never)]
    pub fn operate(&mut self, name: &Name, operands: &[Value<'p>], at: Span) -> Outcome<Value<'p>> {
        let compare = |left: &Value, right: &Value| {
            Outcome::Ok(left.integer(at)?.compare(right.integer(at)?))
        };
        match (&*name.text, operands) {
            ("not", [operand]) => Ok(Value::boolean(!operand.is_true())),
            ("and", [left, right]) => Ok(Value::boolean(left.is_true() && right.is_true())),
            ("or", [left, right]) => Ok(Value::boolean(left.is_true() || right.is_true())),
            ("eq", [left, right]) => Ok(Value::boolean(compare(left, right)?.is_eq())),
            ("lt", [left, right]) => Ok(Value::boolean(compare(left, right)?.is_lt())),
            ("add", [left, right]) => self.calculate(Arithmetic::Add, left, right, at),
            ("sub", [left, right]) => self.calculate(Arithmetic::Sub, left, right, at),
            ("mul", [left, right]) => self.calculate(Arithmetic::Mul, left, right, at),
            ("div", [left, right]) => self.calculate(Arithmetic::Div, left, right, at),
            ("alloc", [length]) => self.allocate(length.integer(at)?, at),
            ("len", [vector]) => {
                self.integer(Integer::Small(vector.vector(at)?.cells.len() as i64))
            }
            ("nth", [vector, index]) => self.read(&vector.cell(index, at)?),
            ("vset", [vector, index, value]) => {
                let address = vector.cell(index, at)?;
                address.set(value.clone());
                self.recorder.stored(&address);
                Ok(vector.clone())
            }
            _ => Err(Failure::unbound(&name.text, name.span)),
        }
    }

    fn calculate(
        &mut self,
        operation: Arithmetic,
        left: &Value,
        right: &Value,
        at: Span,
    ) -> Outcome<Value<'p>> {
        let (left, right) = (left.integer(at)?, right.integer(at)?);
        self.steps.take_many(operation.extra_steps(left, right), at)?;
        self.integer(operation.apply(left, right, self.integers, at)?)
    }

    /// `inZ(n)`
    pub fn integer(&self, integer: Integer) -> Outcome<Value<'p>> {
        let is_portable = matches!(integer, Integer::Small(n) if n.unsigned_abs() < COURSE_BOUND);
        if self.course_only && !is_portable {
            return Err(Failure::outside_course());
        }
        Ok(Value::Integer(integer))
    }

    fn allocate(&mut self, length: &Integer, at: Span) -> Outcome<Value<'p>> {
        if length.compare(&Integer::Small(0)).is_le() {
            return Err(Failure::detailed(Fault::InvalidLength, at, length));
        }
        self.allocations += 1;
        let length = length.to_usize().unwrap_or(usize::MAX);
        // A length that no memory can hold is that error, whatever the limit on steps.
        let claim = Vector::claim(length)?;
        self.steps.take_many(length as u64 / WORDS_PER_STEP, at)?;
        let vector = Vector::new(self.allocations, length, claim);
        self.recorder.allocated(&vector);
        Ok(Value::Vector(Rc::new(vector)))
    }
}
