//! Marking: finds every object that the [roots](super::roots) can reach.

use core::ops::Range;

use super::WORD;
use super::pages::Pages;
use super::roots::{self, Words};
use super::table::Table;
use crate::abi::Contents;
use crate::program;

/// A long object is scanned in pieces, so that its children do not all wait in the list at once.
const PIECE_BYTES: usize = 1 << 10;

/// An object that holds no pointer is not read, but marking it can miss the cache. It counts as its
/// size, up to this.
const MAX_WORK_UNSCANNED: usize = 256;

/// The ranges of pointers still to scan. Recursion would overflow on a long chain of objects.
pub type WorkList = Table<[usize; 2]>;

/// Returns the work done, as a number of bytes scanned.
pub fn mark(pages: &mut Pages, list: &mut WorkList, stack_pointer: usize) -> usize {
    pages.clear_marks();
    let mut marker = Marker { list, work: 0, has_overflowed: false };
    roots::for_each_global(|words, kind| marker.trace(pages, words, kind));
    let stack = roots::stack_words(stack_pointer);
    marker.work += stack.len();
    marker.trace(pages, stack, Words::Pointers);
    // What did not fit in the list is marked but not scanned, so a walk of the heap finds it again.
    while core::mem::take(&mut marker.has_overflowed) {
        roots::for_each_marked_field(pages, |pages, words, kind| marker.trace(pages, words, kind));
    }
    marker.work
}

struct Marker<'a> {
    list: &'a mut WorkList,
    work: usize,
    has_overflowed: bool,
}

impl Marker<'_> {
    /// Marks all that some words lead to.
    fn trace(&mut self, pages: &mut Pages, words: Range<usize>, kind: Words) {
        match (kind, program::has_exact_integers()) {
            (Words::Integers, _) => self.work += mark_large_integers(pages, words),
            (Words::Pointers, false) => self.trace_pointers::<false>(pages, words),
            (Words::Pointers, true) => self.trace_pointers::<true>(pages, words),
        }
    }

    #[inline(never)]
    fn trace_pointers<const EXACT: bool>(&mut self, pages: &mut Pages, words: Range<usize>) {
        let (mut start, mut end) = (words.start, words.end);
        let (mut waiting, mut work) = (0, 0);
        loop {
            if end - start > PIECE_BYTES && self.push(&mut waiting, [start + PIECE_BYTES, end]) {
                end = start + PIECE_BYTES;
            }
            // Going backwards visits the first child first, which is often the order of allocation.
            while end > start {
                end -= WORD;
                // SAFETY: The ranges are roots and fields of objects.
                let word = unsafe { (end as *const usize).read_volatile() };
                let Some(cell) = roots::referent(pages, word, Words::Pointers, EXACT) else {
                    continue;
                };
                let (span, object) = (pages[cell.span], pages.address(cell));
                if !pages.set_mark(cell, true) {
                    continue;
                }
                if span.contents == Contents::RAW {
                    work += span.cell_bytes.min(MAX_WORK_UNSCANNED);
                    continue;
                }
                work += span.cell_bytes;
                let [pointers, integers] = span.fields(object);
                if !pointers.is_empty() && !self.push(&mut waiting, [pointers.start, pointers.end])
                {
                    self.has_overflowed = true;
                }
                if EXACT && !integers.is_empty() {
                    work += mark_large_integers(pages, integers);
                }
            }
            if waiting == 0 {
                break;
            }
            waiting -= 1;
            // SAFETY: That entry was written by `push`.
            [start, end] = unsafe { *self.list.element(waiting) };
        }
        self.work += work;
    }

    /// Returns `false` if the list is full.
    #[inline(always)]
    fn push(&mut self, waiting: &mut usize, range: [usize; 2]) -> bool {
        if *waiting == self.list.length && !grow(self.list) {
            return false;
        }
        // SAFETY: The list has more usable entries than are waiting.
        unsafe { *self.list.element(*waiting) = range };
        *waiting += 1;
        true
    }
}

#[cold]
#[inline(never)]
fn grow(list: &mut WorkList) -> bool {
    list.grow(list.length + 1).is_some()
}

/// A large integer leads to no other object, so these need no work list. Returns the work done.
#[inline(never)]
fn mark_large_integers(pages: &mut Pages, words: Range<usize>) -> usize {
    let mut work = 0;
    for address in words.step_by(WORD) {
        // SAFETY: The ranges are globals and fields of objects.
        let word = unsafe { *(address as *const usize) };
        // An object that is dead, but that the stack seems to point to, can hold any bits. What
        // they lead to must not be marked without being scanned.
        if let Some(cell) = roots::referent(pages, word, Words::Integers, true)
            && pages[cell.span].contents == Contents::RAW
            && pages.set_mark(cell, true)
        {
            work += pages[cell.span].cell_bytes.min(MAX_WORK_UNSCANNED);
        }
    }
    work
}
