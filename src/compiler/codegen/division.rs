//! Quotients and remainders. Division by a constant is a multiplication by its reciprocal, as in
//! Granlund and Montgomery, "Division by invariant integers using multiplication" (1994).

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::writer::Clif;
use crate::compiler::ir::{Arithmetic, Mode};
use crate::compiler::target::Architecture;

/// A smaller divisor of the form `2^k - 1` would often meet dividends above its square.
const MIN_MERSENNE: i64 = (1 << 31) - 1;

impl Clif<'_> {
    pub fn divide(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Value {
        let (is_quotient, natural) = (op == Arithmetic::Div, mode == Mode::Natural);
        match self.as_constant(b) {
            Some(divisor @ 2..) if is_quotient => self.quotient(a, divisor as u64, natural),
            Some(divisor @ 2..) if natural && divisor.count_ones() == 1 => {
                self.builder.ins().band_imm_s(a, divisor - 1)
            }
            Some(divisor @ MIN_MERSENNE..i64::MAX) if (divisor + 1).count_ones() == 1 => self
                .with_slow_path(
                    |this, otherwise| this.mersenne_remainder(a, divisor, otherwise),
                    |this| this.remainder(a, divisor, natural),
                ),
            Some(divisor @ 2..) => self.remainder(a, divisor, natural),
            _ if natural && is_quotient => self.builder.ins().udiv(a, b),
            _ if natural => self.builder.ins().urem(a, b),
            _ if !is_quotient => self.builder.ins().srem(a, b),
            _ if mode == Mode::Wrap => self.wrapping_quotient(a, b),
            _ => self.builder.ins().sdiv(a, b),
        }
    }

    fn remainder(&mut self, a: Value, divisor: i64, natural: bool) -> Value {
        let (quotient, divisor) =
            (self.quotient(a, divisor as u64, natural), self.constant(divisor));
        let product = self.multiply(quotient, divisor);
        self.builder.ins().isub(a, product)
    }

    /// Modulo `2^k - 1`, a number of two digits in base `2^k` is the sum of those digits.
    fn mersenne_remainder(&mut self, a: Value, divisor: i64, otherwise: Block) -> Value {
        let has_two_digits = self.builder.ins().icmp_imm_s(
            IntCC::UnsignedLessThan,
            a,
            divisor.saturating_mul(divisor + 1),
        );
        self.continue_if(has_two_digits, otherwise);
        let (modulus, b) = (self.constant(divisor), &mut self.builder);
        let (low, high) =
            (b.ins().band(a, modulus), b.ins().ushr_imm_u(a, i64::from(divisor.count_ones())));
        let sum = b.ins().iadd(low, high);
        let reduced = b.ins().isub(sum, modulus);
        let is_reduced = b.ins().icmp(IntCC::UnsignedLessThan, sum, modulus);
        b.ins().select(is_reduced, sum, reduced)
    }

    pub fn reciprocal(&mut self, divisor: Value) -> Value {
        let [one, largest] = [1, -1].map(|number| self.constant(number));
        let nonzero = self.builder.ins().select(divisor, divisor, one);
        self.builder.ins().udiv(largest, nonzero)
    }

    /// It divides the magnitude of `a`, and leaves a negative divisor to the machine's division.
    pub fn divide_by_reciprocal(
        &mut self,
        op: Arithmetic,
        mode: Mode,
        [a, b, reciprocal]: [Value; 3],
    ) -> Value {
        if mode == Mode::Natural {
            return self.divide_magnitude(op, [a, b, reciprocal]);
        }
        let by_positive = |this: &mut Self, otherwise| {
            let is_positive = this.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, b, 0);
            this.continue_if(is_positive, otherwise);
            let sign = this.builder.ins().sshr_imm_u(a, 63);
            let magnitude = this.negate_if(sign, a);
            let result = this.divide_magnitude(op, [magnitude, b, reciprocal]);
            this.negate_if(sign, result)
        };
        self.with_slow_path(by_positive, |this| this.divide(op, mode, a, b))
    }

    /// Barrett reduction: up to `a = 2^63`, the estimate is the quotient or one less. Since it is made
    /// from `a + 1`, it is short with a chance of at most `a / 2^64`, and a branch can correct it.
    fn divide_magnitude(&mut self, op: Arithmetic, [a, b, reciprocal]: [Value; 3]) -> Value {
        let code = &mut self.builder;
        let next = code.ins().iadd_imm_s(a, 1);
        let estimate = code.ins().umulhi(next, reciprocal);
        let product = code.ins().imul(estimate, b);
        let rest = code.ins().isub(a, product);
        let if_right = |this: &mut Self, otherwise| {
            let is_right = this.builder.ins().icmp(IntCC::UnsignedLessThan, rest, b);
            this.continue_if(is_right, otherwise);
            if op == Arithmetic::Div { estimate } else { rest }
        };
        self.with_slow_path(if_right, |this| match op {
            Arithmetic::Div => this.builder.ins().iadd_imm_s(estimate, 1),
            _ => this.builder.ins().isub(rest, b),
        })
    }

    /// `sign` is 0 or -1.
    fn negate_if(&mut self, sign: Value, a: Value) -> Value {
        let complement = self.builder.ins().bxor(a, sign);
        self.builder.ins().isub(complement, sign)
    }

    /// The machine refuses to divide the smallest integer by -1, so `a / -1` is done as `-a / 1`.
    fn wrapping_quotient(&mut self, a: Value, b: Value) -> Value {
        let negates = self.builder.ins().icmp_imm_s(IntCC::Equal, b, -1);
        let [a, b] = [a, b].map(|operand| {
            let negated = self.builder.ins().ineg(operand);
            self.builder.ins().select(negates, negated, operand)
        });
        self.builder.ins().sdiv(a, b)
    }

    /// A shift rounds down, so a negative dividend is first raised by `2^bits - 1`.
    fn raise_if_negative(&mut self, a: Value, bits: i64) -> Value {
        let code = &mut self.builder;
        // A select is ready one step sooner than two shifts, but RISC-V makes a branch of it.
        if bits > 1 && self.units.target.architecture() != Architecture::Riscv64 {
            let raised = code.ins().iadd_imm_s(a, (1 << bits) - 1);
            let is_negative = code.ins().icmp_imm_s(IntCC::SignedLessThan, a, 0);
            return code.ins().select(is_negative, raised, a);
        }
        let sign = if bits == 1 { a } else { code.ins().sshr_imm_u(a, 63) };
        let bias = code.ins().ushr_imm_u(sign, 64 - bits);
        code.ins().iadd(a, bias)
    }

    fn quotient(&mut self, a: Value, divisor: u64, natural: bool) -> Value {
        let bits = i64::from(divisor.ilog2());
        if divisor.is_power_of_two() {
            let raised = if natural { a } else { self.raise_if_negative(a, bits) };
            return self.builder.ins().sshr_imm_u(raised, bits);
        }
        let (reciprocal, shift) = reciprocal(divisor);
        // On x86-64 the first factor is tied to one register, so it should not be a lasting value.
        let factor = self.constant(reciprocal as i64);
        let b = &mut self.builder;
        if natural {
            let high = b.ins().umulhi(factor, a);
            return b.ins().ushr_imm_u(high, shift);
        }
        let mut high = b.ins().smulhi(factor, a);
        if reciprocal > i64::MAX as u64 {
            high = b.ins().iadd(high, a);
        }
        let rounded_down = b.ins().sshr_imm_u(high, shift);
        let is_negative = b.ins().ushr_imm_u(a, 63);
        b.ins().iadd(rounded_down, is_negative)
    }
}

/// The `m` and the least `s` for which `n * m >> (64 + s)` is `n / divisor` up to `n = 2^63`.
fn reciprocal(divisor: u64) -> (u64, i64) {
    let rounded_up = |shift: u32| (1u128 << (64 + shift)) / u128::from(divisor) + 1;
    let error = |shift: u32| rounded_up(shift) * u128::from(divisor) - (1 << (64 + shift));
    let enough = divisor.ilog2();
    let shift = (0..enough).find(|&shift| error(shift) < 2 << shift).unwrap_or(enough);
    (rounded_up(shift) as u64, i64::from(shift))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_reciprocal_divides(wide in 3..=i64::MAX, narrowing in 0..62u32, any: i64) {
            let divisor = (wide >> narrowing).max(3);
            prop_assume!(divisor.count_ones() > 1);
            let (factor, shift) = super::reciprocal(divisor as u64);
            let last_multiple = i64::MAX - i64::MAX % divisor;
            for n in [any, i64::MIN, i64::MAX, last_multiple, last_multiple - 1, -last_multiple] {
                let product = i128::from(n) * i128::from(factor);
                prop_assert_eq!((product >> (64 + shift)) as i64 + i64::from(n < 0), n / divisor);
            }
        }
    }
}
