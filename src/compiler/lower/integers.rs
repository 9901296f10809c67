//! All that `--int` changes: literals, the mode of arithmetic, and ECHO.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::Lowering;
use crate::abi::{Entry, exact};
use crate::compiler::ir::{Arithmetic, Comparison, Mode, Op, Symbol, Value};
use crate::settings::Integers;

/// The word that stands for a literal, unless it is too large for one.
pub fn word(literal: &BigInt, integers: Integers) -> Option<i64> {
    let small = |word: &i64| (exact::SMALLEST..=exact::LARGEST).contains(word);
    literal.to_i64().filter(|word| integers != Integers::Exact || small(word))
}

impl<L> Lowering<'_, '_, L> {
    pub(super) fn mode(&self) -> Mode {
        match self.shared.integers() {
            Integers::Checked => Mode::Checked,
            Integers::Wrap => Mode::Wrap,
            Integers::Exact => Mode::Exact,
        }
    }

    pub(super) fn integer(&mut self, literal: &BigInt) -> Value {
        if let Some(word) = word(literal, self.shared.integers()) {
            return self.code.constant(word);
        }
        let integers = &mut self.shared.module.integers;
        let digits =
            self.code.function.floating(Op::Address(Symbol::Integer(integers.len() as u32)));
        integers.push(literal.clone());
        let negative = literal.sign() == Sign::Minus;
        let tag =
            self.code.constant(if negative { exact::NEGATIVE_TAG } else { exact::POSITIVE_TAG });
        self.emit(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), &[digits, tag])
    }

    pub(super) fn compare_with(
        &mut self,
        comparison: Comparison,
        value: Value,
        number: i64,
    ) -> Value {
        self.with_constant(Op::Compare(comparison), value, number)
    }

    /// An operation whose second operand is a constant.
    pub(super) fn with_constant(&mut self, op: Op, value: Value, number: i64) -> Value {
        let number = self.code.constant(number);
        self.emit(op, &[value, number])
    }

    pub(super) fn echo(&mut self, integer: Value) -> Value {
        let entry = if self.mode().is_exact() { Entry::ExactEcho } else { Entry::Echo };
        self.emit(Op::Runtime(entry), &[integer])
    }
}
