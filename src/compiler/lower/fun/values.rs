//! A value of Fun in one word, which says whether it is a function or a number.
//!
//! A function is the address of its closure, as in APS, so the optimiser sees through it. No term
//! is negative, so a number has its bits inverted, which makes it negative and unlike any address.
//! Zero is no value at all. Two cases are left:
//!
//! - under `--int exact`, a large number keeps its word, which is above every address;
//! - under `--int wrap`, a number that has wrapped may invert to an address. It is then boxed, and
//!   its word is the odd address just inside the box.

use num_bigint::BigInt;

use super::Lowering;
use crate::abi::{Entry, exact};
use crate::compiler::ir::Comparison::{Equal, Less, LessOrEqual};
use crate::compiler::ir::{Arithmetic, Bits, Kind, Mode, Op, POINTERS, Value};
use crate::compiler::lower::integers;
use crate::settings::Integers;

/// A value on its way through arithmetic.
#[derive(Clone, Copy)]
pub enum Operand {
    /// An integer as APS has it.
    Number(Value),
    Encoded(Value),
}

/// The encoded word of a literal, unless it is too large for one.
pub fn literal_word(literal: &BigInt, integers: Integers) -> Option<i64> {
    integers::word(literal, integers).map(|number| !number)
}

impl Lowering<'_, '_> {
    pub(super) fn literal(&mut self, literal: &BigInt) -> Value {
        match literal_word(literal, self.shared.integers()) {
            Some(word) => self.code.constant(word),
            None => self.integer(literal),
        }
    }

    /// Decodes `value` now if it is a constant number.
    pub(super) fn classify(&mut self, value: Value) -> Operand {
        match self.code.function.as_constant(value) {
            Some(word @ ..0) => Operand::Number(self.code.constant(!word)),
            _ => Operand::Encoded(value),
        }
    }

    pub(super) fn is_function(&mut self, value: Value) -> Value {
        if self.shared.integers() != Integers::Wrap {
            return self.is_address(value);
        }
        let (is_address, low_bit) =
            (self.is_address(value), self.with_constant(Op::Bits(Bits::And), value, 1));
        let is_even = self.compare_with(Equal, low_bit, 0);
        self.emit(Op::Bits(Bits::And), &[is_address, is_even])
    }

    pub(super) fn encode(&mut self, operand: Operand) -> Value {
        let number = match operand {
            Operand::Number(number) => number,
            Operand::Encoded(value) => return value,
        };
        let inverted = self.with_constant(Op::Bits(Bits::Xor), number, -1);
        match self.shared.integers() {
            Integers::Checked => inverted,
            Integers::Exact => {
                let is_small = self.compare_with(LessOrEqual, number, exact::LARGEST);
                self.emit(Op::Select, &[is_small, inverted, number])
            }
            Integers::Wrap => self.if_address(inverted, inverted, |this| {
                let cell = this.emit(Op::NewCell(Kind::Integer), &[]);
                this.emit(Op::Store(Kind::Integer), &[cell, number]);
                this.with_constant(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), cell, 1)
            }),
        }
    }

    pub(super) fn decode(&mut self, value: Value) -> Value {
        let inverted = self.with_constant(Op::Bits(Bits::Xor), value, -1);
        match self.shared.integers() {
            Integers::Checked => inverted,
            Integers::Exact => {
                let is_small = self.compare_with(Less, value, 0);
                self.emit(Op::Select, &[is_small, inverted, value])
            }
            Integers::Wrap => self.if_address(value, inverted, |this| {
                let cell =
                    this.with_constant(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), value, -1);
                this.emit(Op::Load(Kind::Integer), &[cell])
            }),
        }
    }

    pub(super) fn print(&mut self, value: Value) {
        let is_function = self.is_function(value);
        self.if_else(
            is_function,
            false,
            |this| this.emit(Op::Runtime(Entry::EchoFunction), &[]),
            |this| {
                let number = this.decode(value);
                this.echo(number)
            },
        );
    }

    fn is_address(&mut self, word: Value) -> Value {
        let zero = self.code.constant(0);
        let above = self.emit(Op::Compare(LessOrEqual), &[zero, word]);
        if self.shared.integers() == Integers::Checked {
            return above;
        }
        let below = self.compare_with(Less, word, POINTERS.end);
        self.emit(Op::Bits(Bits::And), &[above, below])
    }

    /// What `then` makes if `word` looks like an address, and `otherwise` if not.
    fn if_address(
        &mut self,
        word: Value,
        otherwise: Value,
        then: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let is_address = self.is_address(word);
        self.if_else(is_address, false, then, |_| otherwise)
    }
}
