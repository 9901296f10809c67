//! Arithmetic on [exact integers](crate::abi::exact): inline while they are small, and in the
//! runtime when they are not.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::writer::Clif;
use crate::abi::{Entry, exact};
use crate::compiler::ir::{Arithmetic, Mode};

pub fn entry(op: Arithmetic) -> Entry {
    match op {
        Arithmetic::Add => Entry::ExactAdd,
        Arithmetic::Sub => Entry::ExactSub,
        Arithmetic::Mul => Entry::ExactMul,
        Arithmetic::Div => Entry::ExactDiv,
        Arithmetic::Rem => Entry::ExactRem,
    }
}

impl Clif<'_> {
    pub fn exact(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Value {
        let natural = mode == Mode::ExactNatural;
        self.with_slow_path(
            |this, large| this.small_result(op, natural, [a, b], large),
            |this| this.call_slow_path(entry(op), [a, b]),
        )
    }

    /// Computes in a word, and leaves for `large` unless that result is right.
    fn small_result(
        &mut self,
        op: Arithmetic,
        natural: bool,
        [a, b]: [Value; 2],
        large: Block,
    ) -> Value {
        let result = match op {
            Arithmetic::Add => self.builder.ins().iadd(a, b),
            Arithmetic::Sub => {
                // The tags of two large operands could cancel out.
                if self.as_constant(a).is_none() {
                    self.require_small(b, natural, large);
                }
                self.builder.ins().isub(a, b)
            }
            Arithmetic::Mul => match self.as_constant(b) {
                Some(factor @ 2..) => {
                    let low = if natural { 0 } else { exact::SMALLEST / factor };
                    self.require_between(a, low, exact::LARGEST / factor, large);
                    return self.multiply(a, b);
                }
                _ => {
                    let (product, fits) = self.overflowing(op, a, b);
                    self.continue_if(fits, large);
                    product
                }
            },
            Arithmetic::Div | Arithmetic::Rem => {
                // The smallest integer is left out, since its negation is not small.
                self.require_between(
                    a,
                    if natural { 0 } else { -exact::LARGEST },
                    exact::LARGEST,
                    large,
                );
                self.require_small(b, natural, large);
                return self.divide(op, if natural { Mode::Natural } else { Mode::Fits }, a, b);
            }
        };
        self.require_small(result, natural, large);
        result
    }

    /// A word that compares with the word `b` as the integer `a` does with the integer `b`.
    pub fn comparable(&mut self, a: Value, b: Value) -> Value {
        self.with_slow_path(
            |this, large| {
                this.require_small(b, false, large);
                a
            },
            |this| {
                let order = this.call_slow_path(Entry::ExactCompare, [a, b]);
                this.builder.ins().iadd(b, order)
            },
        )
    }

    fn require_small(&mut self, value: Value, natural: bool, large: Block) {
        if self.as_constant(value).is_none() {
            self.require_between(
                value,
                if natural { 0 } else { exact::SMALLEST },
                exact::LARGEST,
                large,
            );
        }
    }

    fn require_between(&mut self, value: Value, low: i64, high: i64, otherwise: Block) {
        let offset = if low == 0 { value } else { self.builder.ins().iadd_imm_s(value, -low) };
        let inside =
            self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, offset, high - low);
        self.continue_if(inside, otherwise);
    }
}
