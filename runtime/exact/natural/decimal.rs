//! Decimal digits, by divide and conquer: dividing by a power of ten splits a number into the two
//! halves of its digits, and each half is split again until it is short.

use super::division::{Divisor, divide, division_scratch};
use super::multiplication::{multiply, multiply_row};
use super::{clear, trimmed};

/// A *group* is the most digits that always fit in a limb.
const GROUP_DIGITS: usize = 19;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);

/// Up to this many groups, taking them off one by one is faster than splitting.
const MAX_LEAF_GROUPS: usize = 24;

/// How a number of some length is split.
#[derive(Clone, Copy)]
pub struct Decimal {
    /// The groups in a part that is split no further.
    leaf: usize,
    /// The groups in all, which is that times a power of two.
    groups: usize,
}

impl Decimal {
    pub fn for_limbs(limbs: usize) -> Self {
        // A group holds more than 63 bits.
        let needed = limbs + limbs.div_ceil(63);
        let leaves = needed.div_ceil(MAX_LEAF_GROUPS).next_power_of_two();
        let leaf = needed.div_ceil(leaves);
        Self { leaf, groups: leaf * leaves }
    }

    pub fn text_bytes(self) -> usize {
        self.groups * GROUP_DIGITS
    }

    /// The limbs for the powers of ten, for the halves on the way to a leaf, and for one division.
    pub fn scratch_limbs(self) -> usize {
        match self.groups / self.leaf {
            1 => self.groups,
            leaves => 5 * self.groups + 2 * leaves + division_scratch(self.groups / 2),
        }
    }

    /// Fills `text` with the digits of a number, with zeros before them.
    pub fn write(self, number: &[u64], text: &mut [u8], scratch: &mut [u64]) {
        let (powers, scratch) = scratch.split_at_mut(self.groups - self.leaf);
        if !powers.is_empty() {
            self.compute_powers(powers, scratch);
        }
        write_part(number, text, powers, scratch);
    }

    /// The first is ten to the digits of a leaf. Each other is the square of the one before, and has
    /// twice its room.
    #[cold]
    fn compute_powers(self, powers: &mut [u64], scratch: &mut [u64]) {
        clear(powers);
        let (mut last, mut rest) = powers.split_at_mut(self.leaf);
        last[0] = 1;
        for _ in 0..self.leaf {
            scratch[..self.leaf].copy_from_slice(last);
            multiply_row(last, &scratch[..self.leaf], GROUP, |_| 0);
        }
        while !rest.is_empty() {
            let (square, after) = rest.split_at_mut(2 * last.len());
            let root = trimmed(last);
            multiply(&mut square[..2 * root.len()], root, root, scratch);
            (last, rest) = (square, after);
        }
    }
}

/// The last of `powers` is ten to half of the length of `text`.
fn write_part(number: &[u64], text: &mut [u8], powers: &[u64], scratch: &mut [u64]) {
    let number = trimmed(number);
    if powers.is_empty() {
        let copy = &mut scratch[..number.len()];
        copy.copy_from_slice(number);
        return write_leaf(copy, text);
    }
    let (high_text, low_text) = text.split_at_mut(text.len() / 2);
    let (powers, power) = powers.split_at(powers.len() - low_text.len() / GROUP_DIGITS);
    let power = trimmed(power);
    let (high, low, scratch) = match number.len().checked_sub(power.len()) {
        None => (&[][..], number, scratch),
        Some(extra_limbs) => {
            let (quotient, scratch) = scratch.split_at_mut(extra_limbs + 1);
            let (remainder, scratch) = scratch.split_at_mut(number.len() + 1);
            divide(quotient, remainder, number, power, scratch);
            (&*quotient, &*remainder, scratch)
        }
    };
    write_part(high, high_text, powers, scratch);
    write_part(low, low_text, powers, scratch);
}

/// This destroys the number.
fn write_leaf(mut number: &mut [u64], text: &mut [u8]) {
    const DIVISOR: Divisor = Divisor::new(GROUP);
    for digits in text.rchunks_mut(GROUP_DIGITS) {
        let mut group = 0;
        for limb in number.iter_mut().rev() {
            (*limb, group) = DIVISOR.divide(group, *limb);
        }
        let length = trimmed(number).len();
        number = &mut number[..length];
        for digit in digits.iter_mut().rev() {
            (*digit, group) = (b'0' + (group % 10) as u8, group / 10);
        }
    }
}
