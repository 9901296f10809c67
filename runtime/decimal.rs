//! Words as decimal digits, eight at a time.

/// Room for any word, with its sign and a line end, and for writing eight bytes at once.
pub const ROOM: usize = 32;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Writes a number at the start of `text`, and returns its length. Later bytes may change too.
#[inline(always)]
pub fn signed(number: i64, text: &mut [u8; ROOM]) -> usize {
    text[0] = b'-';
    unsigned(number.unsigned_abs(), text, usize::from(number < 0))
}

/// Writes a number from `start` on, and returns where it ends.
#[inline(always)]
pub fn unsigned(number: u64, text: &mut [u8; ROOM], start: usize) -> usize {
    let mut end = start;
    let mut append = |group: u64, is_first: bool| {
        let digits = digits(group);
        // The last digit is kept even if it is zero.
        let zeros = if is_first { (digits | 1 << 56).trailing_zeros() / 8 } else { 0 };
        text[end..end + 8].copy_from_slice(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes());
        end += 8 - zeros as usize;
    };
    if number < EIGHT_DIGITS {
        append(number, true);
        return end;
    }
    let high = number / EIGHT_DIGITS;
    if high < EIGHT_DIGITS {
        append(high, true);
    } else {
        append(high / EIGHT_DIGITS, true);
        append(high % EIGHT_DIGITS, false);
    }
    append(number % EIGHT_DIGITS, false);
    end
}

/// The eight digits of a number below 10^8, a byte each, the first in the lowest byte.
///
/// Each step splits every lane of the word in two, and divides by multiplying.
#[inline(always)]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - tens * 10) << 8
}
