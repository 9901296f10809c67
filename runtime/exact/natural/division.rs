//! Division: long division for short operands, and for long ones the recursive method of Burnikel
//! and Ziegler, which costs about two multiplications.

use super::multiplication::{multiplication_scratch, multiply, multiply_row};
use super::{add_in_place, clear, compare, subtract_in_place};

/// Below this many limbs, in the divisor or the quotient, long division is faster.
const RECURSIVE_LIMBS: usize = 48;

/// How many limbs of scratch [`divide`] needs for a divisor of that length.
pub fn division_scratch(divisor: usize) -> usize {
    let recursion = divisor + multiplication_scratch(divisor, divisor);
    divisor + if divisor < RECURSIVE_LIMBS { 0 } else { recursion }
}

/// `b` is trimmed, not zero, and no longer than `a`. `quotient` has `a.len() - b.len() + 1` limbs,
/// and `remainder` has `a.len() + 1`.
#[inline(never)]
pub fn divide(
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) {
    // With the divisor's top bit set, a guess from the top limbs is at most 2 too large.
    let shift = b[b.len() - 1].leading_zeros();
    let (divisor, scratch) = scratch.split_at_mut(b.len());
    remainder[a.len()] = multiply_row(remainder, a, 1 << shift, |_| 0);
    multiply_row(divisor, b, 1 << shift, |_| 0);
    divide_in_place(quotient, remainder, divisor, scratch);
    for index in 0..b.len() {
        let pair = u128::from(remainder[index + 1]) << 64 | u128::from(remainder[index]);
        remainder[index] = (pair >> shift) as u64;
    }
}

/// Replaces `a` by the remainder. `a` is as long as `b` and the quotient together, its top limbs are
/// less than `b`, and the top bit of `b` is set.
fn divide_in_place(quotient: &mut [u64], a: &mut [u64], b: &[u64], scratch: &mut [u64]) {
    if quotient.len().min(b.len()) < RECURSIVE_LIMBS {
        long_division(quotient, a, b);
    } else if quotient.len() < b.len() {
        guess_and_correct(quotient, a, b, scratch);
    } else {
        // This is long division too, with two digits that are each half of the quotient.
        let (low, high) = quotient.split_at_mut(quotient.len() / 2);
        divide_in_place(high, &mut a[low.len()..], b, scratch);
        divide_in_place(low, &mut a[..b.len() + low.len()], b, scratch);
    }
}

/// Guesses a short quotient from as many top limbs of `b`, then accounts for the other limbs.
fn guess_and_correct(quotient: &mut [u64], a: &mut [u64], b: &[u64], scratch: &mut [u64]) {
    let (b_low, b_high) = b.split_at(b.len() - quotient.len());
    let a_high = &mut a[b_low.len()..];
    if compare(&a_high[b_high.len()..], b_high).is_lt() {
        divide_in_place(quotient, a_high, b_high, scratch);
    } else {
        // The guess would not fit, so it is the largest that does: one less than the base.
        clear(quotient);
        subtract_in_place(quotient, &[1]);
        clear(&mut a_high[b_high.len()..]);
        add_in_place(a_high, b_high);
    }
    let (product, scratch) = scratch.split_at_mut(b.len());
    multiply(product, quotient, b_low, scratch);
    subtract_in_place(a, product);
    // A negative remainder has wrapped around.
    while a[b.len()] != 0 {
        subtract_in_place(quotient, &[1]);
        add_in_place(a, b);
    }
}

/// Knuth's algorithm D.
fn long_division(quotient: &mut [u64], a: &mut [u64], b: &[u64]) {
    let top = Divisor::new(b[b.len() - 1]);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut a[index..=index + b.len()];
        let (high, low) = (window[b.len()], window[b.len() - 1]);
        *digit = if high < top.limb { top.divide(high, low).0 } else { u64::MAX };
        let mut borrow = 0;
        for (limb, &b) in window.iter_mut().zip(b) {
            let (taken, carry) = b.carrying_mul(*digit, borrow);
            borrow = carry + u64::from(*limb < taken);
            *limb = limb.wrapping_sub(taken);
        }
        window[b.len()] = high.wrapping_sub(borrow);
        while window[b.len()] != 0 {
            *digit -= 1;
            add_in_place(window, b);
        }
    }
}

/// A limb whose top bit is set, with the reciprocal that turns dividing by it into multiplying
/// (the method of Möller and Granlund). Not every target can divide two limbs by one.
pub struct Divisor {
    limb: u64,
    /// (2^128 - 1) / limb - 2^64
    reciprocal: u64,
}

impl Divisor {
    pub const fn new(limb: u64) -> Self {
        // Long division of `!limb`, `u64::MAX` by `limb`, in digits of 32 bits.
        let (mut rest, mut reciprocal, mut step) = (!limb, 0, 0);
        while step < 2 {
            let dividend = (rest as u128) << 32 | u32::MAX as u128;
            let mut digit = rest / (limb >> 32 | 1 << 31);
            while digit as u128 * limb as u128 > dividend {
                digit -= 1;
            }
            rest = (dividend - digit as u128 * limb as u128) as u64;
            reciprocal = reciprocal << 32 | digit;
            step += 1;
        }
        Self { limb, reciprocal }
    }

    /// The quotient and the remainder of two limbs, of which `high` is below the divisor.
    #[inline(always)]
    pub fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let (fraction, whole) = self.reciprocal.carrying_mul(high, low);
        let mut quotient = whole.wrapping_add(high).wrapping_add(1);
        let mut remainder = low.wrapping_sub(quotient.wrapping_mul(self.limb));
        if remainder > fraction {
            (quotient, remainder) = (quotient.wrapping_sub(1), remainder.wrapping_add(self.limb));
        }
        if remainder >= self.limb {
            (quotient, remainder) = (quotient + 1, remainder - self.limb);
        }
        (quotient, remainder)
    }
}
