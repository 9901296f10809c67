//! Marking: finds every object that the stack, the registers or the globals can reach.
//!
//! A word keeps an object alive if it points anywhere inside it, whatever its tag.

use super::WORD;
use super::pages::Pages;
use crate::tables::Header;
use crate::{abi, program, report, stack, system};

/// A long object is scanned in pieces, so that its children do not all wait in the list at once.
const PIECE_BYTES: usize = 1 << 10;

/// Marking an object takes about as long as scanning this many bytes.
const WORK_PER_OBJECT: usize = 8;

/// Gives the work done, as a number of bytes scanned.
pub fn mark(pages: &mut Pages, list: &mut WorkList, stack_pointer: usize) -> usize {
    clear_marks(pages);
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
            if mark_object(pages, list, word & abi::ADDRESS_MASK as usize) {
                work += WORK_PER_OBJECT;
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

/// Says whether the address is in an object that was not marked yet.
#[inline(always)]
fn mark_object(pages: &mut Pages, list: &mut WorkList, address: usize) -> bool {
    let Some(first) = pages.owner(address) else { return false };
    let (span, start) = (pages[first], pages.address(first));
    if address - start >= span.bytes_in_cells() {
        return false;
    }
    let cell = ((address - start) * span.reciprocal as usize) >> 32;
    let (marks, bit) = (pages.mark_word(first, cell), 1 << (cell % 64));
    if *marks & bit != 0 {
        return false;
    }
    *marks |= bit;
    pages[first].marked_cells += 1;
    if span.scanned {
        let object = start + cell * span.cell_bytes;
        list.push([object, object + span.cell_bytes]);
    }
    true
}

/// The ranges of addresses still to scan. Recursion would overflow on a long chain of objects.
pub struct WorkList {
    ranges: *mut [usize; 2],
    length: usize,
    capacity: usize,
}

impl WorkList {
    #[inline(always)]
    fn push(&mut self, range: [usize; 2]) {
        if self.length == self.capacity {
            (self.ranges, self.capacity) = Self::grown(self.ranges, self.capacity);
        }
        // SAFETY: The length is below the capacity.
        unsafe { self.ranges.add(self.length).write(range) };
        self.length += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<[usize; 2]> {
        self.length = self.length.checked_sub(1)?;
        // SAFETY: That entry was written by `push`.
        Some(unsafe { self.ranges.add(self.length).read() })
    }

    #[cold]
    fn grown(ranges: *mut [usize; 2], capacity: usize) -> (*mut [usize; 2], usize) {
        let bytes = capacity * size_of::<[usize; 2]>();
        let new_bytes = system::PAGE_MULTIPLE.max(2 * bytes);
        let address = match bytes {
            0 => system::map(new_bytes),
            // SAFETY: The list is one mapping, and the caller replaces its only pointer to it.
            _ => unsafe { system::grow(ranges as usize, bytes, new_bytes) },
        };
        let address = address.unwrap_or_else(|| report::out_of_memory());
        (address as *mut _, new_bytes / size_of::<[usize; 2]>())
    }
}
