//! Integers worth trying: mostly small, and otherwise next to where some representation ends.

use num_bigint::BigInt;

use super::Generator;
use crate::abi::exact;
use crate::settings::Integers;

impl Generator {
    pub(super) fn number(&mut self) -> BigInt {
        if self.chance(30) {
            let near = &self.recurring_numbers[self.rng.usize(..self.recurring_numbers.len())]
                + self.rng.i8(-1..=1);
            return self.representable(near);
        }
        self.fresh_number()
    }

    pub(super) fn fresh_number(&mut self) -> BigInt {
        match self.rng.u32(..100) {
            _ if self.chance(self.boldness) => self.large_number(),
            0..60 => self.rng.i32(0..8).into(),
            60..90 => self.rng.i32(-9..30).into(),
            _ => self.rng.i32(-300..1000).into(),
        }
    }

    pub(super) fn large_number(&mut self) -> BigInt {
        let is_exact = self.dialect.settings.integers == Integers::Exact;
        let largest = self.word_limits().1;
        let magnitude = match self.rng.u32(..100) {
            0..30 if is_exact => self.limbs(),
            30..45 if is_exact => BigInt::ONE << self.pick([30, 61, 62, 63, 64, 64, 128, 192]),
            0..40 => BigInt::ONE << self.pick([7, 8, 12, 16, 31, 31, 32, 32, 53, 60, 62, 62]),
            40..70 => BigInt::from(largest) + 1,
            70..78 => largest.isqrt().into(),
            78..86 => (largest / self.rng.i64(2..11)).into(),
            _ => (self.rng.u64(..) >> self.rng.u32(1..50)).into(),
        };
        let number = magnitude * self.pick([1, 1, -1]) + self.pick([-2, -1, -1, 0, 0, 0, 1, 2]);
        self.representable(number)
    }

    /// Limbs that make carries run far and quotient digits hard to guess.
    fn limbs(&mut self) -> BigInt {
        (0..self.rng.u32(1..6)).fold(BigInt::ZERO, |number, _| {
            let any = self.rng.u64(..);
            (number << 64) + self.pick([0, 1, u64::MAX, u64::MAX, 1 << 63, (1 << 63) - 1, any, any])
        })
    }

    /// Each kind of constant that a compiler divides by in its own way.
    pub(super) fn divisor(&mut self) -> BigInt {
        let divisor = match self.rng.u32(..100) {
            _ if self.dialect.course_only => self.rng.i32(1..12).into(),
            0..35 => BigInt::ONE << self.pick([0, 1, 1, 2, 3, 8, 31, 32, 62]),
            35..75 => self.pick([3, 5, 6, 7, 10, 12, 100, 641, 1_000_000_007]).into(),
            75..83 => (BigInt::ONE << self.pick([31, 31, 32, 33, 61, 62])) - 1,
            _ => self.large_number(),
        };
        let divisor = divisor * self.pick([1, 1, 1, -1]);
        if divisor == BigInt::ZERO { BigInt::ONE } else { self.representable(divisor) }
    }

    /// The least and the greatest integer that compiled code keeps in a word.
    pub(super) fn word_limits(&self) -> (i64, i64) {
        match self.dialect.settings.integers {
            Integers::Exact => (exact::SMALLEST, exact::LARGEST),
            Integers::Checked | Integers::Wrap => (i64::MIN, i64::MAX),
        }
    }

    /// The nearest number that may be written as a literal.
    pub(super) fn representable(&self, number: impl Into<BigInt>) -> BigInt {
        match self.dialect.settings.integers {
            Integers::Exact => number.into(),
            _ => number.into().clamp(i64::MIN.into(), i64::MAX.into()),
        }
    }

    /// An expression for this number, which the optimiser most often cannot know.
    pub(super) fn hidden(&mut self, number: impl Into<BigInt>) -> String {
        let number = self.representable(number);
        let is_hidden = self.chance(75);
        match &self.hidden_zero {
            Some(zero) if is_hidden && number == BigInt::ZERO => zero.clone(),
            Some(zero) if is_hidden => format!("(add {zero} {number})"),
            _ => number.to_string(),
        }
    }

    pub(super) fn hidden_number(&mut self) -> String {
        let number = self.number();
        self.hidden(number)
    }
}
