//! Arithmetic on natural numbers, as slices of 64-bit limbs with the least significant first.
//!
//! Nothing here allocates: callers provide the room for results and for scratch work.

mod decimal;
mod division;
mod multiplication;
mod transform;

use core::cmp::Ordering;

pub use decimal::Decimal;
pub use division::{divide, division_scratch};
pub use multiplication::{multiplication_scratch, multiply};

/// Leaves out the zeros at the most significant end.
pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1)]
}

/// Both must be trimmed, or of the same length.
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

/// Adds or subtracts limb by limb, and returns the last carry.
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
fn add_in_place(total: &mut [u64], term: &[u64]) {
    update(total, term, u64::carrying_add);
}

#[inline(never)]
fn subtract_in_place(total: &mut [u64], term: &[u64]) {
    update(total, term, u64::borrowing_sub);
}

fn clear(limbs: &mut [u64]) {
    // Hiding the zero keeps this a vectorised loop, and not a call to the runtime's slow `memset`.
    limbs.fill(core::hint::black_box(0));
}
