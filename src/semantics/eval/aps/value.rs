//! The values of APS, and the cells of its store.

use std::cell::RefCell;
use std::rc::Rc;

use super::code::{Body, Function};
use crate::fault::Fault;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::memory::{self, Claim};
use crate::semantics::eval::recorder::EnvironmentId;
use crate::semantics::eval::scope::Map;
use crate::text::source::Span;

pub enum Value {
    /// `inZ(n)`. As in the course, `true` is 1 and `false` is 0.
    Integer(Integer),
    /// `inF`, `inFR`, `inP` or `inPR`, or a primitive.
    Closure(Rc<Closure>),
    /// `inA(a)`
    Address(Rc<Address>),
    /// `inB(a)`
    Vector(Rc<Vector>),
    /// `any`, which a fresh cell holds. It serves as 0, as `false` and as the unset vector.
    Unset,
}

/// By the rules a closure holds the whole of its environment. This one holds the part that can
/// still be used, so that a loop that passes on a new closure does not keep every earlier one.
pub struct Closure {
    pub function: Rc<Function>,
    /// The values of [`Function::captures`].
    pub captured: Box<[Value]>,
    /// The names and values that the functions nested in it use.
    pub passed: Map<(Rc<str>, Value)>,
    pub environment: EnvironmentId,
    pub _claim: Claim,
}

pub enum Address {
    Variable {
        number: u64,
        contents: RefCell<Value>,
        _claim: Claim,
    },
    /// The index is within bounds.
    Element(Rc<Vector>, usize),
}

pub struct Vector {
    pub number: u64,
    pub cells: RefCell<Box<[Value]>>,
    pub _claim: Claim,
}

/// The checker rules out a value of the wrong kind. Should it ever let one through, the run ends
/// in an error that the compiled program does not have, which `apsc difftest` reports.
impl Value {
    #[inline(always)]
    pub fn small(integer: i64) -> Self {
        Self::Integer(Integer::Small(integer))
    }

    #[inline(always)]
    pub fn boolean(truth: bool) -> Self {
        Self::small(truth.into())
    }

    #[inline(always)]
    pub fn is_true(&self) -> bool {
        matches!(self, Self::Integer(Integer::Small(1)))
    }

    #[inline]
    pub fn integer(&self, at: Span) -> Outcome<&Integer> {
        match self {
            Self::Integer(integer) => Ok(integer),
            Self::Unset => Ok(&Integer::Small(0)),
            _ => Err(Failure::at(Fault::NotANumber, at)),
        }
    }

    #[inline]
    pub fn vector(&self, at: Span) -> Outcome<&Rc<Vector>> {
        match self {
            Self::Vector(vector) => Ok(vector),
            _ => Err(Failure::at(Fault::UnsetVector, at)),
        }
    }

    /// This vector, and `index` once it is known to be within its bounds.
    #[inline(always)]
    pub fn element(&self, index: &Self, at: Span) -> Outcome<(&Rc<Vector>, usize)> {
        let (vector, index) = (self.vector(at)?, index.integer(at)?);
        let length = vector.length();
        match index.to_usize() {
            Some(index) if index < length => Ok((vector, index)),
            _ => Err(out_of_bounds(index, length, at)),
        }
    }
}

#[cold]
fn out_of_bounds(index: &Integer, length: usize, at: Span) -> Box<Failure> {
    Failure::detailed(Fault::IndexOutOfBounds, at, format_args!("index {index}, length {length}"))
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Integer(integer) => Self::Integer(integer.clone()),
            Self::Closure(closure) => Self::Closure(Rc::clone(closure)),
            Self::Address(address) => Self::Address(Rc::clone(address)),
            Self::Vector(vector) => Self::Vector(Rc::clone(vector)),
            Self::Unset => Self::Unset,
        }
    }
}

impl Closure {
    pub fn has_block(&self) -> bool {
        matches!(self.function.body, Body::Block(_))
    }

    /// Every name that it holds, with its value; `None` if there are more than `limit`.
    pub fn bindings(&self, limit: usize) -> Option<Vec<(&Rc<str>, &Value)>> {
        let passed = self.passed.entries(limit.checked_sub(self.captured.len())?)?;
        let captured = self.function.captures.iter().map(|it| &it.name).zip(&self.captured);
        Some(passed.into_iter().map(|(_, (name, value))| (name, value)).chain(captured).collect())
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        memory::drop_flat(std::mem::take(&mut self.captured));
    }
}

impl Address {
    /// `σ(a)`
    #[inline(always)]
    pub fn get(&self) -> Value {
        match self {
            Self::Variable { contents, .. } => contents.borrow().clone(),
            Self::Element(vector, index) => vector.get(*index),
        }
    }

    /// `σ[a := value]`
    #[inline(always)]
    pub fn set(&self, value: Value) {
        match self {
            Self::Variable { contents, .. } => *contents.borrow_mut() = value,
            Self::Element(vector, index) => vector.cells.borrow_mut()[*index] = value,
        }
    }
}

impl Vector {
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.cells.borrow().len()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Value {
        self.cells.borrow()[index].clone()
    }
}
