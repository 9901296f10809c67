//! The values of APS, and the cells of its store.

use std::cell::Cell;
use std::rc::Rc;

use crate::fault::Fault;
use crate::front::aps::syntax::ast::{Block, Expr, Name, Parameter};
use crate::semantics::eval::environment::{self, Bound};
use crate::semantics::eval::failure::{Failure, Outcome};
use crate::semantics::eval::integer::Integer;
use crate::semantics::eval::memory::Claim;
use crate::text::source::Span;

pub type Environment<'p> = environment::Environment<'p, Value<'p>>;

#[derive(Clone)]
pub enum Value<'p> {
    /// `inZ(n)`. As in the course, `true` is 1 and `false` is 0.
    Integer(Integer),
    /// `inF`, `inFR`, `inP` or `inPR`.
    Closure(Rc<Closure<'p>>),
    /// `inA(a)`
    Address(Rc<Address<'p>>),
    /// `inB(a)`
    Vector(Rc<Vector<'p>>),
    /// A primitive used as a value, and the name that it was taken from.
    Primitive(&'p Name),
    /// `any`, which a fresh cell holds. It serves as 0, as `false` and as the unset vector.
    Unset,
}

pub struct Closure<'p> {
    pub parameters: &'p [Parameter],
    pub body: Code<'p>,
    pub environment: Environment<'p>,
    /// With `REC`, the name under which the body sees the closure itself.
    pub own_name: Option<&'p str>,
}

#[derive(Clone, Copy)]
pub enum Code<'p> {
    Expression(&'p Expr),
    Block(&'p Block),
}

pub enum Address<'p> {
    Variable {
        number: u64,
        contents: Cell<Value<'p>>,
    },
    /// The index is within bounds.
    Cell(Rc<Vector<'p>>, usize),
}

pub struct Vector<'p> {
    pub number: u64,
    pub cells: Box<[Cell<Value<'p>>]>,
    _claim: Claim,
}

/// The checker rules out a value of the wrong kind. Should it ever let one through, the run ends
/// in an error that the compiled program does not have, which `apsc difftest` reports.
impl<'p> Value<'p> {
    pub fn boolean(truth: bool) -> Self {
        Self::Integer(Integer::Small(truth.into()))
    }

    pub fn integer(&self, at: Span) -> Outcome<&Integer> {
        match self {
            Self::Integer(integer) => Ok(integer),
            Self::Unset => Ok(&Integer::Small(0)),
            _ => Err(Failure::at(Fault::NotANumber, at)),
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Integer(Integer::Small(1)))
    }

    pub fn vector(&self, at: Span) -> Outcome<&Rc<Vector<'p>>> {
        match self {
            Self::Vector(vector) => Ok(vector),
            _ => Err(Failure::at(Fault::UnsetVector, at)),
        }
    }

    /// The address of this vector's cell at `index`.
    pub fn cell(&self, index: &Self, at: Span) -> Outcome<Address<'p>> {
        let (vector, index) = (self.vector(at)?, index.integer(at)?);
        let length = vector.cells.len();
        match index.to_usize() {
            Some(index) if index < length => Ok(Address::Cell(Rc::clone(vector), index)),
            _ => {
                let details = format_args!("index {index}, length {length}");
                Err(Failure::detailed(Fault::IndexOutOfBounds, at, details))
            }
        }
    }
}

impl Closure<'_> {
    pub fn has_block(&self) -> bool {
        matches!(self.body, Code::Block(_))
    }
}

impl<'p> Address<'p> {
    /// `σ(a)`
    pub fn get(&self) -> Value<'p> {
        let value = self.contents().replace(Value::Unset);
        self.set(value.clone());
        value
    }

    /// `σ[a := value]`
    pub fn set(&self, value: Value<'p>) {
        self.contents().set(value);
    }

    fn contents(&self) -> &Cell<Value<'p>> {
        match self {
            Self::Variable { contents, .. } => contents,
            Self::Cell(vector, index) => &vector.cells[*index],
        }
    }
}

impl Vector<'_> {
    /// Sets aside the memory for a vector of this length.
    pub fn claim(length: usize) -> Outcome<Claim> {
        Claim::new(length.saturating_mul(size_of::<Value>()).saturating_add(2 * size_of::<Self>()))
    }

    /// `allocb(σ, length)`
    pub fn new(number: u64, length: usize, _claim: Claim) -> Self {
        Self { number, cells: (0..length).map(|_| Cell::new(Value::Unset)).collect(), _claim }
    }
}

impl<'p> Bound<'p> for Value<'p> {
    fn into_environment(self) -> Option<Environment<'p>> {
        match self {
            Self::Closure(closure) => Rc::into_inner(closure).map(|closure| closure.environment),
            _ => None,
        }
    }
}
