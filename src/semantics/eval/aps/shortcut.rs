//! A shortcut through the rules NUM, ID1, ID2, PRIM2 and NTH, for when nothing records them.
//!
//! Most of a program's steps are in small expressions such as `(add (nth v i) 1)`. Those have no
//! effect, so their value can be tried with bare 64-bit integers and no copy of any other value.
//! Anything unusual gives `None`: an error, a large integer, a cell that was never set. The rules
//! then evaluate the expression from its start, so only they decide what such a case means.

use std::rc::Rc;

use super::code::{Expr, ExprKind, Operation, Primitive};
use super::interpreter::{Frame, State};
use super::value::{Value, Vector};

/// A larger expression is not tried as a whole, which bounds the work that may be done twice.
const MAX_STEPS: u8 = 31;

/// How many steps the rules take on an operation with these operands, if the shortcut applies.
pub fn steps(operands: &[Expr; 2]) -> Option<u8> {
    let steps = |operand: &Expr| match &operand.kind {
        ExprKind::Variable(_) | ExprKind::Small(_) => Some(1),
        ExprKind::Binary(operation) => operation.shortcut_steps,
        ExprKind::Other(_) => None,
    };
    Some(1 + steps(&operands[0])? + steps(&operands[1])?).filter(|&steps| steps <= MAX_STEPS)
}

#[inline(never)]
pub fn operation(state: &State, frame: &Frame, operation: &Operation) -> Option<i64> {
    let [left, right] = &operation.operands;
    match operation.primitive {
        Primitive::Nth => element(state, frame, operation, Value::small),
        primitive => {
            primitive.apply_small(integer(state, frame, left)?, integer(state, frame, right)?)
        }
    }
}

#[inline(always)]
fn integer(state: &State, frame: &Frame, expression: &Expr) -> Option<i64> {
    match &expression.kind {
        ExprKind::Variable(x) => read(state.find(frame, x)?, Value::small),
        ExprKind::Small(small) => Some(*small),
        ExprKind::Binary(inner) => operation(state, frame, inner),
        ExprKind::Other(_) => None,
    }
}

/// Looks at the cell that `(nth vector index)` reads.
#[inline(always)]
fn element<T>(
    state: &State,
    frame: &Frame,
    nth: &Operation,
    look: impl Fn(&Value) -> Option<T> + Copy,
) -> Option<T> {
    let index = usize::try_from(integer(state, frame, &nth.operands[1])?).ok()?;
    let cell = |vector: &Vector| look(vector.cells.borrow().get(index)?);
    match &nth.operands[0].kind {
        ExprKind::Variable(x) => read(state.find(frame, x)?, |value| cell(as_vector(value)?)),
        ExprKind::Binary(inner) if inner.primitive == Primitive::Nth => {
            cell(&*row(state, frame, inner)?)
        }
        _ => None,
    }
}

#[inline(never)]
fn row(state: &State, frame: &Frame, nth: &Operation) -> Option<Rc<Vector>> {
    element(state, frame, nth, |value| as_vector(value).cloned())
}

/// Looks at the value of a name, or at the contents of its cell if it has one.
#[inline(always)]
fn read<T>(value: &Value, look: impl Fn(&Value) -> Option<T>) -> Option<T> {
    if let Value::Address(address) = value { address.inspect(look) } else { look(value) }
}

#[inline(always)]
fn as_vector(value: &Value) -> Option<&Rc<Vector>> {
    if let Value::Vector(vector) = value { Some(vector) } else { None }
}
