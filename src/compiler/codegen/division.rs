//! Quotients and remainders. Division by a constant is a multiplication by its reciprocal, as in
//! Granlund and Montgomery, "Division by invariant integers using multiplication" (1994).

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::writer::Clif;
use crate::compiler::ir::{Arithmetic, Mode};

impl Clif<'_> {
    pub fn divide(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Value {
        let (is_quotient, natural) = (op == Arithmetic::Div, mode == Mode::Natural);
        match self.as_constant(b) {
            Some(divisor @ 2..) if is_quotient => self.quotient(a, divisor as u64, natural),
            Some(divisor @ 2..) if natural && divisor.count_ones() == 1 => {
                self.builder.ins().band_imm_s(a, divisor - 1)
            }
            Some(divisor @ 2..) => {
                let quotient = self.quotient(a, divisor as u64, natural);
                let product = self.multiply(quotient, b);
                self.builder.ins().isub(a, product)
            }
            _ if natural && is_quotient => self.builder.ins().udiv(a, b),
            _ if natural => self.builder.ins().urem(a, b),
            _ if !is_quotient => self.builder.ins().srem(a, b),
            _ if mode == Mode::Wrap => self.wrapping_quotient(a, b),
            _ => self.builder.ins().sdiv(a, b),
        }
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

    fn quotient(&mut self, a: Value, divisor: u64, natural: bool) -> Value {
        let bits = i64::from(divisor.ilog2());
        if divisor.is_power_of_two() {
            // A shift rounds down, so a negative dividend is first raised by `divisor - 1`.
            let mut raised = a;
            if !natural {
                let sign = if bits == 1 { a } else { self.builder.ins().sshr_imm_u(a, 63) };
                let bias = self.builder.ins().ushr_imm_u(sign, 64 - bits);
                raised = self.builder.ins().iadd(a, bias);
            }
            return self.builder.ins().sshr_imm_u(raised, bits);
        }
        let (reciprocal, shift) = reciprocal(divisor);
        let factor = self.constant(reciprocal as i64);
        let b = &mut self.builder;
        if natural {
            let high = b.ins().umulhi(a, factor);
            return b.ins().ushr_imm_u(high, shift);
        }
        let mut high = b.ins().smulhi(a, factor);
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
