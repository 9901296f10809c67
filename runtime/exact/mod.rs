//! Integers of any size, in the words that [`exact`] describes: their signs and their memory.
//!
//! A large integer is an object that holds a number of limbs, then those limbs. It never changes,
//! and a value that is small is never kept in one. Generated code comes here when an operand or the
//! result is not small.

mod natural;

use core::cmp::Ordering;
use core::hint::black_box;
use core::slice;

use crate::abi::{Contents, exact};
use crate::{heap, output};

#[unsafe(no_mangle)]
extern "C" fn aps_exact_add(a: i64, b: i64) -> i64 {
    sum(Integer::new(a), Integer::new(b))
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_sub(a: i64, b: i64) -> i64 {
    let b = Integer::new(b);
    sum(Integer::new(a), Integer { negative: !b.negative, ..b })
}

#[inline(never)]
fn sum(a: Integer, b: Integer) -> i64 {
    let (large, small) = if a.magnitude_order(&b).is_lt() { (b, a) } else { (a, b) };
    let result = Unfinished::new(large.limbs().len() + 1);
    if large.negative == small.negative {
        natural::add(result.limbs, large.limbs(), small.limbs());
    } else {
        natural::subtract(result.limbs, large.limbs(), small.limbs());
    }
    result.finish(large.negative, [a, b])
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_mul(a: i64, b: i64) -> i64 {
    if a == 0 || b == 0 {
        return 0;
    }
    let (a, b) = (Integer::new(a), Integer::new(b));
    let lengths = [a.limbs().len(), b.limbs().len()];
    let product = Unfinished::new(lengths[0] + lengths[1]);
    let scratch = zeroed(natural::multiplication_scratch(lengths[0], lengths[1]));
    natural::multiply(product.limbs, a.limbs(), b.limbs(), scratch);
    product.finish(a.negative != b.negative, [a, b])
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_div(a: i64, b: i64) -> i64 {
    divide(Integer::new(a), Integer::new(b)).0
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_rem(a: i64, b: i64) -> i64 {
    divide(Integer::new(a), Integer::new(b)).1
}

/// The quotient, truncated toward zero, and the remainder.
#[inline(never)]
fn divide(a: Integer, b: Integer) -> (i64, i64) {
    if a.magnitude_order(&b).is_lt() {
        return (0, a.word);
    }
    let quotient = Unfinished::new(a.limbs().len() - b.limbs().len() + 1);
    let remainder = Unfinished::new(a.limbs().len() + 1);
    let scratch = zeroed(natural::division_scratch(b.limbs().len()));
    natural::divide(quotient.limbs, remainder.limbs, a.limbs(), b.limbs(), scratch);
    (quotient.finish(a.negative != b.negative, [a, b]), remainder.finish(a.negative, [a, b]))
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_compare(a: i64, b: i64) -> i64 {
    let (a, b) = (Integer::new(a), Integer::new(b));
    let order = match (a.negative, b.negative) {
        (false, false) => a.magnitude_order(&b),
        (true, true) => b.magnitude_order(&a),
        _ => b.negative.cmp(&a.negative),
    };
    order as i64
}

#[unsafe(no_mangle)]
extern "C" fn aps_exact_echo(word: i64) {
    if is_small(word) { output::aps_echo(word) } else { output::long_line(decimal_line(word)) }
}

/// The digits of a large integer and a line end, which last until the next allocation.
pub fn decimal_line(word: i64) -> &'static [u8] {
    let integer = Integer::new(word);
    let decimal = natural::Decimal::for_limbs(integer.limbs().len());
    let end = "-".len() + decimal.text_bytes();
    let room = zeroed(decimal.scratch_limbs() + (end + "\n".len()).div_ceil(8));
    let (scratch, text) = room.split_at_mut(decimal.scratch_limbs());
    // SAFETY: Any word is eight valid bytes.
    let text: &mut [u8] = unsafe { text.align_to_mut().1 };
    decimal.write(black_box(&integer).limbs(), &mut text[1..end], scratch);
    let start = text.iter().position(|&digit| digit > b'0').unwrap_or(1);
    (text[start - 1], text[end]) = (b'-', b'\n');
    &text[start - usize::from(integer.negative)..=end]
}

pub fn is_small(word: i64) -> bool {
    (exact::SMALLEST..=exact::LARGEST).contains(&word)
}

/// An operand, as a sign and a magnitude.
#[derive(Clone, Copy)]
struct Integer {
    word: i64,
    negative: bool,
    small_magnitude: u64,
}

impl Integer {
    fn new(word: i64) -> Self {
        Self { word, negative: word < 0, small_magnitude: word.unsigned_abs() }
    }

    fn limbs(&self) -> &[u64] {
        if is_small(self.word) {
            return natural::trimmed(slice::from_ref(&self.small_magnitude));
        }
        let object = (self.word as u64 & exact::ADDRESS_MASK) as *const u64;
        // SAFETY: Generated code passes only exact integers, and `word` keeps this one alive.
        unsafe { slice::from_raw_parts(object.add(1), *object as usize) }
    }

    #[inline(never)]
    fn magnitude_order(&self, other: &Self) -> Ordering {
        natural::compare(self.limbs(), other.limbs())
    }
}

/// A result being computed.
struct Unfinished {
    length: &'static mut u64,
    limbs: &'static mut [u64],
}

impl Unfinished {
    fn new(limbs: usize) -> Self {
        let (length, limbs) = zeroed(1 + limbs).split_at_mut(1);
        Self { length: &mut length[0], limbs }
    }

    /// Returns the result's word. It takes the operands so that they stay where the collector sees
    /// them until now, whatever the compiler has made of the pointers into them.
    #[inline(never)]
    fn finish(self, negative: bool, operands: [Integer; 2]) -> i64 {
        black_box(operands.map(|operand| operand.word));
        let most = if negative { exact::SMALLEST } else { exact::LARGEST }.unsigned_abs();
        match *natural::trimmed(self.limbs) {
            [] => 0,
            [limb] if limb <= most && negative => -(limb as i64),
            [limb] if limb <= most => limb as i64,
            ref limbs => {
                *self.length = limbs.len() as u64;
                let tag = if negative { exact::NEGATIVE_TAG } else { exact::POSITIVE_TAG };
                &raw const *self.length as i64 + tag
            }
        }
    }
}

#[inline(never)]
fn zeroed(words: usize) -> &'static mut [u64] {
    if words == 0 {
        return &mut [];
    }
    // SAFETY: The object is new, and lives for as long as something points into it.
    unsafe {
        slice::from_raw_parts_mut(
            heap::aps_allocate(words as u64, Contents::RAW) as *mut u64,
            words,
        )
    }
}
