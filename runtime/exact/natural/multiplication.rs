//! Multiplication: as taught at school for short factors, by Karatsuba's method for long ones, and
//! by a [`transform`] for very long ones.

use super::{add, add_in_place, clear, subtract_in_place, transform, trimmed};

/// Below this many limbs, the method taught at school is faster than Karatsuba's.
const KARATSUBA_LIMBS: usize = 32;

/// From this many limbs in the product on, a transform is faster than Karatsuba's method.
const TRANSFORM_LIMBS: usize = 4000;

/// How many limbs of scratch [`multiply`] needs for factors of these lengths.
pub fn multiplication_scratch(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b), a.max(b).min(2 * a.min(b)));
    if short < KARATSUBA_LIMBS {
        return 0;
    }
    let is_huge = short + long >= TRANSFORM_LIMBS;
    4 * long + 1024 + if is_huge { transform::scratch_limbs(short + long) } else { 0 }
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
        // Karatsuba's method needs factors of similar lengths, so the long one is taken in pieces.
        clear(product);
        for (index, piece) in long.chunks(short.len()).enumerate() {
            let (partial, scratch) = scratch.split_at_mut(piece.len() + short.len());
            multiply(partial, piece, short, scratch);
            add_in_place(&mut product[index * short.len()..], partial);
        }
    } else if product.len() >= TRANSFORM_LIMBS {
        transform::multiply(product, long, short, scratch);
    } else {
        karatsuba(product, long.split_at(half), short.split_at(half), scratch);
    }
}

/// Sets `row` to `a * factor` plus what `kept` keeps of it, and returns the limb that overflows.
#[inline(always)]
pub fn multiply_row(row: &mut [u64], a: &[u64], factor: u64, kept: impl Fn(u64) -> u64) -> u64 {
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
    subtract_in_place(middle, low);
    subtract_in_place(middle, high);
    add_in_place(&mut product[half..], trimmed(middle));
}
