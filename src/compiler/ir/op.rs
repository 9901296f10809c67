//! The operations. Each says what its operands are, in order.

use cranelift_entity::entity_impl;

use super::kernel::KernelId;
use super::{FunctionId, Global};
use crate::abi::{Cells, Entry};
use crate::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A parameter of a block. Those of the entry block are the function's.
    Parameter,
    /// Constants and addresses belong to no block, and can be used anywhere.
    Constant(i64),
    Address(Symbol),

    /// `a, b`, where a divisor is not zero. With a third operand, a *guard*, a checked operation
    /// only fails if the guard holds.
    Arithmetic(Arithmetic, Mode),
    /// `divisor`: the largest unsigned word divided by it. It is defined for any operand.
    Reciprocal,
    /// `a, b, reciprocal of b`: a quotient or a remainder, as [`Op::Arithmetic`] yields it.
    ByReciprocal(Arithmetic, Mode),
    /// `a, b`
    Bits(Bits),
    /// `a, b`. Yields a *condition*: 0 or 1.
    Compare(Comparison),
    /// The same for exact integers, which may both be large.
    CompareExact(Comparison),
    /// `a, b`: whether `a < b` as unsigned words. It tests both ends of a range at once.
    Below,
    /// `condition, if_true, if_false`
    Select,

    /// `condition`, and perhaps a number for the message: fails unless the condition holds.
    Check(Fault),
    /// `condition, guard`: the same, if the guard holds.
    CheckIf(Fault),
    /// `vector, index, length`, and perhaps a guard: fails unless `0 <= index < length`.
    CheckIndex,
    /// `condition`, which is known to hold here.
    Assume,

    /// `length`, which is positive.
    NewVector(Cells),
    /// `vector`
    Length,
    /// `vector, index`: the address of a cell, in a vector from one of those allocations.
    Element(Kind, Allocations),
    /// The address of a fresh cell on the heap, which is stored to before it is read.
    NewCell(Kind),
    /// The same in the frame: it is the same cell each time that the instruction runs.
    StackCell(Kind),
    /// `address`
    Load(Kind),
    /// `address, value`
    Store(Kind),
    /// `value`: sets, once, a global that never changes afterwards.
    DefineGlobal(Global),
    /// Reads such a global.
    ReadGlobal(Global),

    /// `captured...`: a closure, whose fields are the captured values.
    Closure(FunctionId),
    /// A record of that many fields, each of which is set once before it is read.
    Record(u32),
    /// `record, value`
    SetField(u32),
    /// `closure or record`
    Field(u32),

    /// The address of that many words on the stack, which the pieces of a large function share.
    Frame(u32),
    /// `frame`, or the address of a global. No pass moves or merges it.
    LoadSlot(u32),
    /// `frame, value`
    StoreSlot(u32),

    /// `arguments...`. A tail call is last in its block, which returns its result.
    Call {
        callee: Callee,
        tail: bool,
    },
    /// `arguments...`: a call to the runtime.
    Runtime(Entry),
    /// `frame`: runs a [kernel](super::kernel).
    Kernel(KernelId),
    /// Whether the processor that runs the program can run kernels.
    HasAvx2,

    /// Variables exist only until [`ssa::construct`](super::ssa::construct) has run.
    Get(Variable),
    /// `value`
    Set(Variable),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);
entity_impl!(Variable, "x");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// The cell of a global variable.
    Global(Global),
    /// The closure of a function that captures nothing.
    Closure(FunctionId),
    /// The digits of one of the module's large literals.
    Integer(u32),
    UnsetVector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FunctionId),
    /// The code of the closure that is the first argument.
    Closure,
}

/// Division truncates toward zero, and a remainder has the sign of the dividend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// What becomes of a result that does not fit in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Wrap,
    /// It is a run-time error. A division is never checked: a [`Op::Check`] comes before it.
    Checked,
    /// It is known not to happen, wherever the result is used. A remainder's quotient fits too.
    Fits,
    /// The same, for a division whose operands are known not to be negative.
    Natural,
    /// Operands and result are [exact integers](crate::abi::exact).
    Exact,
    /// The same, with operands and result known not to be negative.
    ExactNatural,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bits {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
}

/// What a cell holds. Cells of different kinds are never the same cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A condition, in one byte.
    Byte,
    /// An integer that is never a pointer.
    Integer,
    /// An integer under `--int exact`, which may be a large one.
    Exact,
    /// A word that may be a pointer, of the family that the number stands for.
    Pointer(u32),
}

/// A set of the program's [`Op::NewVector`] instructions, a bit each. Several may share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Allocations(pub u32);

impl Allocations {
    pub const BITS: u32 = 24;
    pub const ANY: Self = Self((1 << Self::BITS) - 1);

    pub fn bits(self) -> impl Iterator<Item = u32> {
        (self.0.trailing_zeros()..u32::BITS - self.0.leading_zeros())
            .filter(move |bit| self.0 >> bit & 1 != 0)
    }
}

impl Op {
    /// The address of a cell of any vector.
    pub fn element(kind: Kind) -> Self {
        Self::Element(kind, Allocations::ANY)
    }

    /// Whether its value *floats*: it belongs to no block, and can be used in any.
    pub fn is_floating(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Address(_))
    }

    /// Whether it can raise a run-time error that has a position.
    pub fn can_fail(self) -> bool {
        matches!(
            self,
            Self::Arithmetic(_, Mode::Checked)
                | Self::Check(_)
                | Self::CheckIf(_)
                | Self::CheckIndex
                | Self::Call { .. }
        )
    }

    /// Whether it must run even if nothing uses its value.
    pub fn has_effect(self) -> bool {
        self.can_fail()
            || matches!(
                self,
                Self::Assume
                    | Self::NewVector(_)
                    | Self::Store(_)
                    | Self::DefineGlobal(_)
                    | Self::SetField(_)
                    | Self::StoreSlot(_)
                    | Self::Runtime(_)
                    | Self::Kernel(_)
                    | Self::Set(_)
            )
    }

    /// Whether running it again on the same operands gives the same value, and does nothing new.
    pub fn is_idempotent(self) -> bool {
        matches!(
            self,
            Self::Arithmetic(..)
                | Self::Reciprocal
                | Self::ByReciprocal(..)
                | Self::Bits(_)
                | Self::Compare(_)
                | Self::CompareExact(_)
                | Self::Below
                | Self::Select
                | Self::Check(_)
                | Self::CheckIf(_)
                | Self::CheckIndex
                | Self::Assume
                | Self::Length
                | Self::Element(..)
                | Self::ReadGlobal(_)
                | Self::Field(_)
        )
    }

    /// Whether it may run where the program would not have run it, at the cost of time alone.
    pub fn is_speculable(self) -> bool {
        use Arithmetic::{Add, Mul, Sub};
        matches!(
            self,
            Self::Arithmetic(Add | Sub | Mul, Mode::Wrap | Mode::Fits)
                | Self::Bits(_)
                | Self::Compare(_)
                | Self::Below
                | Self::Select
                | Self::Length
                | Self::Element(..)
        )
    }

    /// The function that it calls directly or makes a closure of.
    pub fn function(self) -> Option<FunctionId> {
        self.direct_callee().or(self.closure())
    }

    pub fn direct_callee(self) -> Option<FunctionId> {
        match self {
            Self::Call { callee: Callee::Direct(id), .. } => Some(id),
            _ => None,
        }
    }

    /// The function that its value is a closure of.
    pub fn closure(self) -> Option<FunctionId> {
        match self {
            Self::Closure(id) => Some(id),
            _ => self.constant_closure(),
        }
    }

    pub fn constant_closure(self) -> Option<FunctionId> {
        match self {
            Self::Address(Symbol::Closure(id)) => Some(id),
            _ => None,
        }
    }

    /// Whether it calls a function or the runtime, and so loses what most registers hold.
    pub fn is_call(self) -> bool {
        matches!(self, Self::Call { .. } | Self::Runtime(_) | Self::NewVector(_))
    }

    pub fn is_tail_call(self) -> bool {
        matches!(self, Self::Call { tail: true, .. })
    }
}

impl Arithmetic {
    /// The mathematical result, unless the divisor is zero.
    pub fn apply(self, a: i64, b: i64) -> Option<i128> {
        let (a, b) = (i128::from(a), i128::from(b));
        match self {
            Self::Add => Some(a + b),
            Self::Sub => Some(a - b),
            Self::Mul => Some(a * b),
            Self::Div => a.checked_div(b),
            Self::Rem => a.checked_rem(b),
        }
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::Div | Self::Rem)
    }
}

impl Mode {
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Exact | Self::ExactNatural)
    }
}

impl Bits {
    pub fn apply(self, a: i64, b: i64) -> i64 {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
        }
    }
}

impl Comparison {
    pub fn apply(self, a: i64, b: i64) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
        }
    }

    /// The comparison that, with its operands swapped, holds when this one does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::LessOrEqual,
            Self::LessOrEqual => Self::Less,
        }
    }
}
