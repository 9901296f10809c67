//! Marking: finds every object that the stack, the registers or the globals can reach.
//!
//! A word keeps an object alive if it points anywhere inside it, whatever its tag.

use super::WORD;
use super::pages::{Pages, Span};
use super::region::{self, Region};
use crate::tables::Header;
use crate::{abi, program, report, stack};

/// A long object is scanned in pieces, so that its children do not all wait in the list at once.
const PIECE_BYTES: usize = 1 << 10;

/// An object that holds no pointer is not read, but marking it can miss the cache. It counts as its
/// size, up to this.
const MOST_WORK_UNSCANNED: usize = 256;

/// Gives the work done, as a number of bytes scanned.
#[inline(never)]
pub fn mark(pages: &mut Pages, ranges: &mut Ranges, stack_pointer: usize) -> usize {
    clear_marks(pages);
    let mut list = WorkList { ranges, length: 0 };
    let globals = abi::GLOBALS as usize;
    list.push([globals, globals + program::header(Header::GlobalWords) * WORD]);
    list.push([stack_pointer, stack::extent().end]);
    let mut work = 0;
    while let Some([start, mut end]) = list.pop() {
        if end - start > PIECE_BYTES {
            list.push([start + PIECE_BYTES, end]);
            end = start + PIECE_BYTES;
        }
        work += end - start;
        // Going backwards visits the first child first, which is often the order of allocation.
        while end > start {
            end -= WORD;
            // SAFETY: The list holds only the roots and objects of the heap.
            let word = unsafe { (end as *const usize).read_volatile() };
            match newly_marked(pages, word & abi::ADDRESS_MASK as usize) {
                Some((object, span)) if span.scanned => {
                    list.push([object, object + span.cell_bytes])
                }
                Some((_, span)) => work += span.cell_bytes.min(MOST_WORK_UNSCANNED),
                None => {}
            }
        }
    }
    work
}

fn clear_marks(pages: &mut Pages) {
    let mut first = pages.in_use().start;
    while first < pages.in_use().end {
        if core::mem::take(&mut pages[first].marked_cells) > 0 {
            for cell in (0..pages[first].cells.into()).step_by(64) {
                // Hiding the zero keeps this a loop, and not a call to our slow `memset`.
                *pages.mark_word(first, cell) = core::hint::black_box(0);
            }
        }
        first += pages[first].pages;
    }
}

/// Marks the object that holds an address, if there is one, and gives it unless it was marked.
#[inline(always)]
fn newly_marked(pages: &mut Pages, address: usize) -> Option<(usize, Span)> {
    let first = pages.owner(address)?;
    let (span, start) = (pages[first], pages.address(first));
    if address - start >= span.bytes_in_cells() {
        return None;
    }
    let cell = ((address - start) * span.reciprocal as usize) >> 32;
    let (marks, bit) = (pages.mark_word(first, cell), 1 << (cell % 64));
    if *marks & bit != 0 {
        return None;
    }
    *marks |= bit;
    pages[first].marked_cells += 1;
    Some((start + cell * span.cell_bytes, span))
}

/// The memory of the work list, which one collection leaves to the next.
pub type Ranges = Region<{ region::WORK_LIST }>;

/// The ranges of addresses still to scan. Recursion would overflow on a long chain of objects.
struct WorkList<'a> {
    ranges: &'a mut Ranges,
    length: usize,
}

impl WorkList<'_> {
    #[inline(always)]
    fn push(&mut self, range: [usize; 2]) {
        if self.length * size_of_val(&range) == self.ranges.bytes {
            Self::grow(self.ranges);
        }
        // SAFETY: The region holds more than `length` entries.
        unsafe { *self.ranges.element(self.length) = range };
        self.length += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<[usize; 2]> {
        self.length = self.length.checked_sub(1)?;
        // SAFETY: That entry was written by `push`.
        Some(unsafe { *self.ranges.element(self.length) })
    }

    #[cold]
    fn grow(ranges: &mut Ranges) {
        ranges.grow(ranges.bytes + 1).unwrap_or_else(|| report::out_of_memory());
    }
}
