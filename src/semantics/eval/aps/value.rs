//! The values of APS, and the cells of its store.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::code::{Body, Function};
use crate::fault::Fault;
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::{Integer, Large};
use crate::semantics::eval::memory::{self, Claim};
use crate::semantics::eval::recorder::EnvironmentId;
use crate::semantics::eval::scope::Map;
use crate::text::source::Span;

/// Each variant holds one word at most, so that a value travels in two registers.
pub enum Value {
    /// `inZ(n)`. As in the course, `true` is 1 and `false` is 0.
    Small(i64),
    /// `inZ(n)`, past 64 bits.
    Large(Rc<Large>),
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
        contents: Contents,
        _claim: Claim,
    },
    /// The index is within bounds.
    Element(Rc<Vector>, usize),
}

/// What a variable holds. Most hold a small integer, which is then read and written with no borrow.
pub struct Contents {
    small: Cell<Option<i64>>,
    /// [`Value::Unset`] while there is a small integer.
    other: RefCell<Value>,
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
    pub fn boolean(truth: bool) -> Self {
        Self::Small(truth.into())
    }

    /// `drop`, with no call in the usual case.
    #[inline(always)]
    pub fn discard(self) {
        match self {
            Self::Small(_) | Self::Unset => std::mem::forget(self),
            Self::Closure(closure) => drop(closure),
            _ => drop_other(self),
        }
    }

    #[inline(always)]
    pub fn replace(&mut self, new: Self) {
        std::mem::replace(self, new).discard();
    }

    #[inline(never)]
    fn clone_other(&self) -> Self {
        match self {
            Self::Vector(vector) => Self::Vector(Rc::clone(vector)),
            Self::Address(address) => Self::Address(Rc::clone(address)),
            Self::Large(large) => Self::Large(Rc::clone(large)),
            _ => Self::Unset,
        }
    }

    /// Its value as an integer of 64 bits. As an unset vector, 0 then serves as well as `any` did.
    #[inline(always)]
    pub fn small(&self) -> Option<i64> {
        match self {
            Self::Small(small) => Some(*small),
            Self::Unset => Some(0),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_true(&self) -> bool {
        matches!(self, Self::Small(1))
    }

    #[inline]
    pub fn integer(&self, at: Span) -> Outcome<Integer> {
        match self {
            Self::Small(small) => Ok(Integer::Small(*small)),
            Self::Large(large) => Ok(Integer::Large(Rc::clone(large))),
            Self::Unset => Ok(Integer::Small(0)),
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
        if let (Self::Vector(vector), &Self::Small(index)) = (self, index)
            && (index as u64) < vector.length() as u64
        {
            return Ok((vector, index as usize));
        }
        self.unusual_element(index, at)
    }

    /// An error, unless the index is a cell that was never set.
    #[cold]
    fn unusual_element(&self, index: &Self, at: Span) -> Outcome<(&Rc<Vector>, usize)> {
        let (vector, index) = (self.vector(at)?, index.integer(at)?);
        if let Integer::Small(0) = index {
            return Ok((vector, 0));
        }
        let details = format_args!("index {index}, length {}", vector.length());
        Err(Failure::detailed(Fault::IndexOutOfBounds, at, details))
    }
}

#[inline(never)]
fn drop_other(_: Value) {}

impl From<Integer> for Value {
    #[inline(always)]
    fn from(integer: Integer) -> Self {
        match integer {
            Integer::Small(small) => Self::Small(small),
            Integer::Large(large) => Self::Large(large),
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Small(small) => Self::Small(*small),
            Self::Closure(closure) => Self::Closure(Rc::clone(closure)),
            _ => self.clone_other(),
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
            Self::Variable { contents, .. } => match contents.small.get() {
                Some(small) => Value::Small(small),
                None => contents.other.borrow().clone(),
            },
            Self::Element(vector, index) => vector.get(*index),
        }
    }

    /// `σ(a)`, if it is a small integer.
    #[inline(always)]
    pub fn small(&self) -> Option<i64> {
        match self {
            Self::Variable { contents, .. } => contents.small.get(),
            Self::Element(vector, index) => vector.cells.try_borrow().ok()?.get(*index)?.small(),
        }
    }

    /// Looks at the vector in a variable.
    #[inline(always)]
    pub fn inspect_vector<T>(&self, look: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        let Self::Variable { contents, .. } = self else { return None };
        look(&*contents.other.try_borrow().ok()?)
    }

    /// `σ[a := value]`
    #[inline(always)]
    pub fn set(&self, value: Value) {
        match (self, value) {
            (Self::Variable { contents, .. }, Value::Small(small))
                if contents.small.get().is_some() =>
            {
                contents.small.set(Some(small));
            }
            (_, value) => self.set_other(value),
        }
    }

    #[inline(never)]
    fn set_other(&self, value: Value) {
        match (self, value) {
            (Self::Variable { contents, .. }, Value::Small(small)) => {
                contents.small.set(Some(small));
                contents.other.borrow_mut().replace(Value::Unset);
            }
            (Self::Variable { contents, .. }, value) => {
                contents.small.set(None);
                contents.other.borrow_mut().replace(value);
            }
            (Self::Element(vector, index), value) => {
                vector.cells.borrow_mut()[*index].replace(value);
            }
        }
    }
}

impl Contents {
    /// `any`
    pub fn unset() -> Self {
        Self { small: Cell::new(None), other: RefCell::new(Value::Unset) }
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
