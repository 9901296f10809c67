//! Small objects: their classes, and the runs of free cells that each class allocates from.

use core::ops::Range;

use super::pages::{Cell, Pages};
use super::span::{NO_PAGE, Page, SHARED_SPAN_BYTES, Span};
use super::{WORD, fill};
use crate::abi::{self, Contents, Layout, MAX_INLINE_WORDS};
use crate::program;

const SPAN_WORDS: u64 = (SHARED_SPAN_BYTES / WORD) as u64;
const MAX_WORDS: u64 = SPAN_WORDS / 4;

/// The classes that [`Layout::class`] numbers come first.
const INLINE_CLASSES: u64 = (MAX_INLINE_WORDS + 1) * (MAX_INLINE_WORDS + 4) / 2;
const CLASSES: usize = (INLINE_CLASSES + 3 * SPAN_WORDS / MAX_INLINE_WORDS) as usize;

/// The objects that can share a span.
///
/// Each layout that generated code can allocate is a class. A larger vector is rounded up to a
/// whole fraction of a span, so that little is left over.
#[derive(Clone, Copy)]
pub struct Class {
    index: u16,
    layout: Layout,
}

impl Class {
    /// Returns `None` for an object that needs a span of its own.
    #[inline(always)]
    pub fn of(layout: Layout) -> Option<Self> {
        if let Some(index) = layout.class() {
            return Some(Self { index: index as u16, layout });
        }
        let contents = match layout.contents {
            _ if layout.words > MAX_WORDS => return None,
            Contents::RAW => 0,
            Contents::INTEGERS => 1,
            Contents::POINTERS => 2,
            _ => return None,
        };
        let per_span = SPAN_WORDS / layout.words;
        let index = (INLINE_CLASSES + 3 * per_span + contents) as u16;
        Some(Self { index, layout: Layout { words: SPAN_WORDS / per_span, ..layout } })
    }

    fn cell_bytes(self) -> usize {
        self.layout.words as usize * WORD
    }

    /// Does what generated code does inline.
    #[inline(always)]
    pub fn take_cell(self) -> Option<usize> {
        // SAFETY: The shared words have a pair for each class.
        let [next, end] = unsafe { &mut *run(self.index) };
        (*next < *end).then(|| core::mem::replace(next, *next + self.cell_bytes()))
    }
}

fn run(class: u16) -> *mut [usize; 2] {
    const { assert!(abi::run(CLASSES as u64) <= abi::GLOBALS) };
    program::data(abi::run(class.into())) as *mut _
}

fn set_run(class: u16, cells: Range<usize>) {
    // SAFETY: The shared words have a pair for each class.
    unsafe { *run(class) = [cells.start, cells.end] };
}

/// Where a class finds its next runs.
#[derive(Default)]
struct FreeList {
    /// The span being used up, and the first of its cells that has not been looked at.
    current: Page,
    next_cell: u16,
    /// Whether that span has never been written to.
    is_zero: bool,
    is_active: bool,
    /// A list of the spans in which the last collection left free cells.
    waiting: Page,
}

pub struct FreeLists {
    lists: [FreeList; CLASSES],
    /// The classes used since the last reset. A program uses few of them.
    active: [u16; CLASSES],
    active_count: usize,
}

impl FreeLists {
    fn list(&mut self, class: u16) -> &mut FreeList {
        let list = &mut self.lists[usize::from(class)];
        if !core::mem::replace(&mut list.is_active, true) {
            self.active[self.active_count] = class;
            self.active_count += 1;
        }
        list
    }

    /// Forgets every free cell, and returns how many classes were in use.
    #[inline(never)]
    pub fn reset(&mut self) -> usize {
        for &class in &self.active[..self.active_count] {
            set_run(class, 0..0);
            self.lists[usize::from(class)] = FreeList::default();
        }
        core::mem::take(&mut self.active_count)
    }

    pub fn add(&mut self, pages: &mut Pages, span: Page) {
        pages[span].next = core::mem::replace(&mut self.list(pages[span].class).waiting, span);
    }

    /// Starts a new run of one cell or more, and returns its size in bytes.
    #[inline(never)]
    pub fn refill(&mut self, class: Class, pages: &mut Pages, max_bytes: usize) -> Option<usize> {
        let list = self.list(class.index);
        loop {
            let span = list.current;
            if span != NO_PAGE
                && let Some(free) =
                    pages.unmarked_cells(Cell { span, index: list.next_cell.into() })
            {
                let max_cells = (max_bytes * pages[span].reciprocal as usize) >> 32;
                let count = free.len().min(max_cells).max(1);
                list.next_cell = (free.start + count) as u16;
                let start = pages.address(Cell { span, index: free.start });
                let bytes = count * class.cell_bytes();
                if !list.is_zero && class.layout.comes_zeroed() {
                    // SAFETY: The cells are unreachable, and have not been handed out since.
                    unsafe { fill(start, bytes, 0) };
                }
                set_run(class.index, start..start + bytes);
                return Some(bytes);
            }
            (list.current, list.is_zero) = match list.waiting {
                NO_PAGE => {
                    pages.take(Span::shared(class.index, class.layout, pages.serial), false)?
                }
                first => {
                    list.waiting = pages[first].next;
                    (first, false)
                }
            };
            list.next_cell = 0;
        }
    }
}
