//! Arithmetic on natural numbers, as slices of 64-bit limbs with the least significant first.
//!
//! Nothing here allocates: callers provide the room for results and for scratch work.

use core::cmp::Ordering;

/// Below this many limbs, the method taught at school is faster than Karatsuba's.
const KARATSUBA_LIMBS: usize = 32;

/// Leaves out the zeros at the most significant end.
pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1)]
}

/// Both must be trimmed.
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `sum` has one limb more than `long`.
pub fn add(sum: &mut [u64], long: &[u64], short: &[u64]) {
    sum[long.len()] = combine(sum, long, short, u64::carrying_add).into();
}

/// `difference` has as many limbs as `large`.
pub fn subtract(difference: &mut [u64], large: &[u64], small: &[u64]) {
    combine(difference, large, small, u64::borrowing_sub);
}

/// Adds or subtracts limb by limb, and gives the last carry.
#[inline(always)]
fn combine(
    result: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    // Within a group, the carry stays in the processor's flag.
    let groups = result.as_chunks_mut::<4>().0.iter_mut().zip(long.as_chunks::<4>().0);
    for ((result, a), b) in groups.zip(short.as_chunks::<4>().0) {
        for index in 0..4 {
            (result[index], carry) = step(a[index], b[index], carry);
        }
    }
    for index in short.len() / 4 * 4..long.len() {
        (result[index], carry) = step(long[index], short.get(index).copied().unwrap_or(0), carry);
    }
    carry
}

/// Adds or subtracts in place. A carry out of `total` is dropped.
#[inline(always)]
fn update(total: &mut [u64], term: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let (low, high) = total.split_at_mut(term.len());
    let mut carry = false;
    for (limb, &other) in low.iter_mut().zip(term) {
        (*limb, carry) = step(*limb, other, carry);
    }
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 0, carry);
    }
}

#[inline(never)]
fn increase(total: &mut [u64], term: &[u64]) {
    update(total, term, u64::carrying_add);
}

#[inline(never)]
fn decrease(total: &mut [u64], term: &[u64]) {
    update(total, term, u64::borrowing_sub);
}

/// How many limbs of scratch [`multiply`] needs for factors of these lengths.
pub fn multiplication_scratch(a: usize, b: usize) -> usize {
    if a.min(b) < KARATSUBA_LIMBS { 0 } else { 4 * a.max(b).min(2 * a.min(b)) + 1024 }
}

/// `product` has as many limbs as both factors together. Neither is empty.
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let half = long.len().div_ceil(2);
    if short.len() < KARATSUBA_LIMBS {
        product[long.len()] = multiply_row(product, long, short[0], |_| 0);
        for (index, &factor) in short.iter().enumerate().skip(1) {
            let row = &mut product[index..];
            row[long.len()] = multiply_row(row, long, factor, |limb| limb);
        }
    } else if short.len() <= half {
        // Karatsuba's method needs factors of like lengths, so the long one is taken in pieces.
        product.fill(core::hint::black_box(0));
        for (index, piece) in long.chunks(short.len()).enumerate() {
            let (partial, scratch) = scratch.split_at_mut(piece.len() + short.len());
            multiply(partial, piece, short, scratch);
            increase(&mut product[index * short.len()..], partial);
        }
    } else {
        karatsuba(product, long.split_at(half), short.split_at(half), scratch);
    }
}

/// Sets `row` to `a * factor` plus what `kept` keeps of it, and gives the limb that overflows.
#[inline(always)]
fn multiply_row(row: &mut [u64], a: &[u64], factor: u64, kept: impl Fn(u64) -> u64) -> u64 {
    let mut carry = 0;
    for (limb, &a) in row.iter_mut().zip(a) {
        (*limb, carry) = a.carrying_mul_add(factor, kept(*limb), carry);
    }
    carry
}

/// Three products of halves instead of four: a0 b1 + a1 b0 = (a0 + a1)(b0 + b1) - a0 b0 - a1 b1.
fn karatsuba(
    product: &mut [u64],
    (a0, a1): (&[u64], &[u64]),
    (b0, b1): (&[u64], &[u64]),
    scratch: &mut [u64],
) {
    let half = a0.len();
    let (low, high) = product.split_at_mut(2 * half);
    multiply(low, a0, b0, scratch);
    multiply(high, a1, b1, scratch);
    let (sums, scratch) = scratch.split_at_mut(2 * (half + 1));
    let (a_sum, b_sum) = sums.split_at_mut(half + 1);
    add(a_sum, a0, a1);
    add(b_sum, b0, b1);
    let (middle, scratch) = scratch.split_at_mut(2 * (half + 1));
    multiply(middle, a_sum, b_sum, scratch);
    decrease(middle, low);
    decrease(middle, high);
    increase(&mut product[half..], trimmed(middle));
}

/// Long division, as in Knuth's algorithm D. `b` is trimmed, not zero, and no longer than `a`.
///
/// `quotient` has `a.len() - b.len() + 1` limbs, `remainder` has `a.len() + 1`, and `scratch` has
/// `b.len() + 1`.
pub fn divide(
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) {
    // With the divisor's top bit set, a guess from the top limbs is at most 2 too large.
    let shift = b[b.len() - 1].leading_zeros();
    remainder[a.len()] = multiply_row(remainder, a, 1 << shift, |_| 0);
    multiply_row(scratch, b, 1 << shift, |_| 0);
    let b = &scratch[..b.len()];
    let top = Divisor::new(b[b.len() - 1]);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut remainder[index..=index + b.len()];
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
            increase(window, b);
        }
    }
    for index in 0..b.len() {
        let pair = u128::from(remainder[index + 1]) << 64 | u128::from(remainder[index]);
        remainder[index] = (pair >> shift) as u64;
    }
}

/// The most digits that a limb can add to a number.
pub const DIGITS_PER_LIMB: usize = 20;

/// Writes a number that is not zero at the end of `text`, and gives where it starts. The number is
/// used up.
pub fn write_decimal(mut limbs: &mut [u64], text: &mut [u8]) -> usize {
    const GROUP_DIGITS: u32 = 19;
    const GROUP: Divisor = Divisor::new(10u64.pow(GROUP_DIGITS));
    let mut start = text.len();
    while !limbs.is_empty() {
        let mut group = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, group) = GROUP.divide(group, *limb);
        }
        let length = trimmed(limbs).len();
        limbs = &mut limbs[..length];
        for _ in 0..GROUP_DIGITS {
            if group == 0 && limbs.is_empty() {
                break;
            }
            start -= 1;
            text[start] = b'0' + (group % 10) as u8;
            group /= 10;
        }
    }
    start
}

/// A limb whose top bit is set, with the reciprocal that turns dividing by it into multiplying
/// (the method of Möller and Granlund). Not every target can divide two limbs by one.
struct Divisor {
    limb: u64,
    /// (2^128 - 1) / limb - 2^64
    reciprocal: u64,
}

impl Divisor {
    const fn new(limb: u64) -> Self {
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
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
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
