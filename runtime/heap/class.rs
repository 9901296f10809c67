//! Small objects: their size classes, and the runs of free cells that each class allocates from.

use core::ops::Range;

use super::pages::{NO_PAGE, PAGE, Page, Pages, Span};
use super::{WORD, fill};
use crate::abi;

const SPAN_PAGES: usize = 16;
const SPAN_WORDS: usize = SPAN_PAGES * PAGE / WORD;

const MOST_EXACT_WORDS: usize = abi::MAX_INLINE_WORDS as usize;
const MOST_WORDS: usize = SPAN_WORDS / 4;

/// A size of cell, and whether such cells are scanned for pointers.
///
/// Each size that generated code allocates has a class, whose rank is that size. The ranks after
/// those count how many cells share a span, so that little is left over.
#[derive(Clone, Copy)]
pub struct Class(u8);

impl Class {
    pub const COUNT: usize = 2 * (MOST_EXACT_WORDS + SPAN_WORDS / MOST_EXACT_WORDS);

    /// Gives `None` for an object that needs a span of its own.
    #[inline]
    pub fn of(words: usize, scanned: bool) -> Option<Self> {
        let rank = match words {
            0..=MOST_EXACT_WORDS => words,
            _ if words <= MOST_WORDS => MOST_EXACT_WORDS + SPAN_WORDS / words,
            _ => return None,
        };
        Some(Self::from_index(2 * rank + usize::from(scanned)))
    }

    pub fn from_index(index: usize) -> Self {
        Self(index as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    fn rank(self) -> usize {
        self.index() / 2
    }

    fn is_scanned(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline]
    fn cell_bytes(self) -> usize {
        WORD * match self.rank() {
            words @ 0..=MOST_EXACT_WORDS => words,
            rank => SPAN_WORDS / (rank - MOST_EXACT_WORDS),
        }
    }

    fn run(self) -> *mut [usize; 2] {
        const { assert!(abi::run_address(Self::COUNT as u64 / 2, false) <= abi::GLOBALS) };
        abi::run_address(self.rank() as u64, self.is_scanned()) as *mut _
    }

    pub fn set_run(self, run: Range<usize>) {
        // SAFETY: The shared words are always mapped, and have a pair for each class.
        unsafe { *self.run() = [run.start, run.end] };
    }

    /// Does what generated code does inline.
    #[inline]
    pub fn take_cell(self) -> Option<usize> {
        // SAFETY: The shared words are always mapped, and have a pair for each class.
        let [next, end] = unsafe { &mut *self.run() };
        (*next < *end).then(|| core::mem::replace(next, *next + self.cell_bytes()))
    }
}

/// Where a class finds its next runs.
#[derive(Default)]
pub struct Supply {
    /// The span being used up, and the first of its cells that has not been looked at.
    current: Page,
    next_cell: usize,
    /// Whether that span has never been written to.
    is_zero: bool,
    /// A list of the spans in which the last collection left free cells.
    waiting: Page,
}

impl Supply {
    pub fn is_in_use(&self) -> bool {
        self.current != NO_PAGE || self.waiting != NO_PAGE
    }

    pub fn add(&mut self, pages: &mut Pages, first: Page) {
        pages[first].next = core::mem::replace(&mut self.waiting, first);
    }

    /// Gives the addresses of one or more free cells.
    pub fn next_run(
        &mut self,
        class: Class,
        pages: &mut Pages,
        most_bytes: usize,
    ) -> Option<Range<usize>> {
        let cell_bytes = class.cell_bytes();
        loop {
            if self.current != NO_PAGE
                && let Some(cells) = pages.unmarked_cells(self.current, self.next_cell)
            {
                let count = cells.len().min(most_bytes / cell_bytes).max(1);
                self.next_cell = cells.start + count;
                let start = pages.address(self.current) + cells.start * cell_bytes;
                if !self.is_zero
                    && abi::comes_zeroed((cell_bytes / WORD) as u64, class.is_scanned())
                {
                    // SAFETY: The cells are unreachable, and have not been handed out since.
                    unsafe { fill(start, count * cell_bytes, 0) };
                }
                return Some(start..start + count * cell_bytes);
            }
            (self.current, self.is_zero) = match self.waiting {
                NO_PAGE => {
                    let span = Span::of_cells(class, SPAN_PAGES, cell_bytes, class.is_scanned());
                    pages.take(span).map(|(first, dirty_bytes)| (first, dirty_bytes == 0))?
                }
                first => {
                    self.waiting = pages[first].next;
                    (first, false)
                }
            };
            self.next_cell = 0;
        }
    }
}
