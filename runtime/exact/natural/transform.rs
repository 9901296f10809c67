//! Multiplication in time n log n, by a number-theoretic transform.
//!
//! Cut into digits, each factor is a polynomial. The transform evaluates both at the roots of unity
//! modulo a prime, where multiplying them is one product per point. A second transform finds the
//! coefficients of the result. The digits are so short that no coefficient reaches the prime.

use super::clear;

/// It has roots of unity of every order up to 2^32, and a remainder by it needs no division.
const PRIME: u64 = EPSILON.wrapping_neg();
const GENERATOR: u64 = 7;

/// 2^64 modulo the prime.
const EPSILON: u64 = (1 << 32) - 1;

/// The number of points and the bits in a digit, for a product of that many limbs.
fn dimensions(limbs: usize) -> (usize, u32) {
    let mut points = limbs.next_power_of_two();
    loop {
        // A coefficient is a sum of at most `points / 2` products of two digits.
        let bits = (64 - points.ilog2()) / 2;
        if (64 * limbs).div_ceil(bits as usize) < points {
            return (points, bits);
        }
        points *= 2;
    }
}

/// How many limbs of scratch [`multiply`] needs for a product of that many.
pub fn scratch_limbs(limbs: usize) -> usize {
    dimensions(limbs).0 / 2 * 5
}

/// `product` has as many limbs as both factors together.
#[inline(never)]
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let (points, bits) = dimensions(product.len());
    let (values, scratch) = scratch.split_at_mut(points);
    let (others, scratch) = scratch.split_at_mut(points);
    let roots = &mut scratch[..points / 2];
    compute_roots(roots);
    evaluate(values, a, bits, roots);
    evaluate(others, b, bits, roots);
    let inverse_of_points = PRIME - ((PRIME - 1) >> points.ilog2());
    for (value, &other) in values.iter_mut().zip(&*others) {
        *value = times(times(*value, other), inverse_of_points);
    }
    interpolate(values, roots);
    join_digits(product, values, bits);
}

/// The roots of unity, in the order of their exponents with the bits reversed.
fn compute_roots(roots: &mut [u64]) {
    roots[0] = 1;
    for level in 0..roots.len().ilog2() {
        let primitive = power(GENERATOR, (PRIME - 1) >> (level + 2));
        let (known, new) = roots.split_at_mut(1 << level);
        new.iter_mut().zip(known).for_each(|(new, known)| *new = times(*known, primitive));
    }
}

/// Cuts a number into digits, and transforms them.
#[inline(never)]
fn evaluate(values: &mut [u64], number: &[u64], bits: u32, roots: &[u64]) {
    clear(values);
    let starts = (0..64 * number.len()).step_by(bits as usize);
    for (digit, start) in values.iter_mut().zip(starts) {
        let high = number.get(start / 64 + 1).copied().unwrap_or(0);
        let pair = u128::from(high) << 64 | u128::from(number[start / 64]);
        *digit = (pair >> (start % 64)) as u64 & ((1 << bits) - 1);
    }
    for level in (0..values.len().ilog2()).rev() {
        butterflies(values, 1 << level, roots, |x, y, root| {
            let y = times(y, root);
            (plus(x, y), minus(x, y))
        });
    }
}

/// The same steps backwards. With the same roots, and not their inverses, coefficient `i` ends up
/// at index `-i`.
fn interpolate(values: &mut [u64], roots: &[u64]) {
    for level in 0..values.len().ilog2() {
        butterflies(values, 1 << level, roots, |x, y, root| (plus(x, y), times(minus(x, y), root)));
    }
}

/// Combines the pairs of values that are `distance` apart.
#[inline(always)]
fn butterflies(
    values: &mut [u64],
    distance: usize,
    roots: &[u64],
    combine: impl Fn(u64, u64, u64) -> (u64, u64),
) {
    for (block, &root) in values.chunks_exact_mut(2 * distance).zip(roots) {
        let (low, high) = block.split_at_mut(distance);
        for (x, y) in low.iter_mut().zip(high) {
            (*x, *y) = combine(*x, *y, root);
        }
    }
}

/// Adds up the coefficients, each at the place of its digit.
fn join_digits(product: &mut [u64], coefficients: &[u64], bits: u32) {
    let (mut index, mut carry) = (0usize, 0u128);
    let (mut pending, mut pending_bits) = (0u128, 0);
    for limb in product {
        while pending_bits < 64 {
            carry += u128::from(coefficients[index.wrapping_neg() & (coefficients.len() - 1)]);
            pending |= (carry & ((1 << bits) - 1)) << pending_bits;
            (index, carry, pending_bits) = (index + 1, carry >> bits, pending_bits + bits);
        }
        (*limb, pending, pending_bits) = (pending as u64, pending >> 64, pending_bits - 64);
    }
}

fn minus(a: u64, b: u64) -> u64 {
    let (difference, borrowed) = a.overflowing_sub(b);
    core::hint::select_unpredictable(borrowed, difference.wrapping_add(PRIME), difference)
}

fn plus(a: u64, b: u64) -> u64 {
    minus(a, PRIME - b)
}

/// Modulo the prime, 2^64 is [`EPSILON`] and 2^96 is -1.
fn times(a: u64, b: u64) -> u64 {
    let (low, high) = a.carrying_mul(b, 0);
    let low = if low >= PRIME { low - PRIME } else { low };
    plus(minus(low, high >> 32), (high & EPSILON) * EPSILON)
}

#[cold]
fn power(base: u64, exponent: u64) -> u64 {
    (0..64).rev().fold(1, |result, bit| {
        times(times(result, result), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}
