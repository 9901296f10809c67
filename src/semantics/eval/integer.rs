//! Integers, and what `--int` makes of a result that needs more than 64 bits.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::io::{Cursor, Write};
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::failure::{Failure, Outcome};
use super::limits::WORDS_PER_STEP;
use super::memory::Claim;
use crate::fault::{Fault, OVERFLOW_DETAILS};
use crate::settings::Integers;
use crate::text::source::Span;

/// Multiplying, dividing or printing takes room for this many copies of the operands.
const WORKING_COPIES: usize = 8;

#[derive(Clone)]
pub enum Integer {
    Small(i64),
    /// Never a value that fits in 64 bits.
    Large(Rc<Large>),
}

pub struct Large {
    value: BigInt,
    _claim: Claim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
}

impl Arithmetic {
    pub fn apply(
        self,
        left: &Integer,
        right: &Integer,
        integers: Integers,
        at: Span,
    ) -> Outcome<Integer> {
        if self == Self::Div && matches!(right, Integer::Small(0)) {
            return Err(Failure::at(Fault::DivisionByZero, at));
        }
        let (&Integer::Small(small_left), &Integer::Small(small_right)) = (left, right) else {
            return self.apply_exactly(left, right);
        };
        let (wrapped, overflowed) = match self {
            Self::Add => small_left.overflowing_add(small_right),
            Self::Sub => small_left.overflowing_sub(small_right),
            Self::Mul => small_left.overflowing_mul(small_right),
            Self::Div => small_left.overflowing_div(small_right),
        };
        match integers {
            Integers::Checked if overflowed => {
                Err(Failure::detailed(Fault::Overflow, at, OVERFLOW_DETAILS))
            }
            Integers::Exact if overflowed => self.apply_exactly(left, right),
            _ => Ok(Integer::Small(wrapped)),
        }
    }

    /// How many steps it takes besides that of its rule, which is none for small operands.
    pub fn extra_steps(self, left: &Integer, right: &Integer) -> u64 {
        let words = |integer: &Integer| match integer {
            Integer::Small(_) => 1,
            Integer::Large(large) => large.value.bits() / 64,
        };
        let (left, right) = (words(left), words(right));
        let products = if matches!(self, Self::Mul | Self::Div) { left * right } else { 0 };
        (left + right) / WORDS_PER_STEP + products / (WORDS_PER_STEP * WORDS_PER_STEP)
    }

    #[inline(never)]
    fn apply_exactly(self, left: &Integer, right: &Integer) -> Outcome<Integer> {
        let (left, right) = (&*left.widen(), &*right.widen());
        let room = (size_in_bytes(left) + size_in_bytes(right)).saturating_mul(WORKING_COPIES);
        let _room = Claim::new(room)?;
        Ok(Integer::new(Cow::Owned(match self {
            Self::Add => left + right,
            Self::Sub => left - right,
            Self::Mul => left * right,
            Self::Div => left / right,
        })))
    }
}

impl Integer {
    #[inline]
    pub fn new(value: Cow<'_, BigInt>) -> Self {
        if let Some(small) = value.to_i64() {
            return Self::Small(small);
        }
        let _claim = Claim::unchecked(size_in_bytes(&value));
        Self::Large(Rc::new(Large { value: value.into_owned(), _claim }))
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            _ => self.widen().cmp(&other.widen()),
        }
    }

    /// Its value as an index or a length, if it can be one.
    #[inline]
    pub fn to_usize(&self) -> Option<usize> {
        match self {
            Self::Small(small) => small.to_usize(),
            Self::Large(_) => None,
        }
    }

    /// Writes it in decimal, on a line of its own.
    pub fn print(&self, output: &mut dyn Write) -> Outcome<()> {
        // One write, so that an interrupted run never leaves half a line.
        let written = match self {
            Self::Small(small) => {
                let mut line = Cursor::new([0; 24]);
                writeln!(line, "{small}")
                    .and_then(|()| output.write_all(&line.get_ref()[..line.position() as usize]))
            }
            Self::Large(large) => {
                let _room = Claim::new(size_in_bytes(&large.value).saturating_mul(WORKING_COPIES))?;
                output.write_all(format!("{self}\n").as_bytes())
            }
        };
        written.map_err(Failure::output)
    }

    pub fn widen(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(small) => Cow::Owned(BigInt::from(*small)),
            Self::Large(large) => Cow::Borrowed(&large.value),
        }
    }
}

fn size_in_bytes(value: &BigInt) -> usize {
    2 * size_of::<Large>() + (value.bits() / 8) as usize
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(small) => small.fmt(f),
            Self::Large(large) => large.value.fmt(f),
        }
    }
}
