//! The heap's addresses: which pages belong to which span, and which are free.
//!
//! Everything known about objects is kept in tables beside them, so they need no header.

use core::ops::{Index, IndexMut, Range};
use core::slice;

use super::WORD;
use super::chunks::{CHUNK, Chunks, HUGE_PAGE, State};
use super::span::{NO_PAGE, PAGE, Page, Span};
use super::table::Table;

pub const FIRST_PAGE: Page = 1;

const MARK_WORDS_PER_PAGE: usize = PAGE / WORD / 64;

pub struct Pages {
    objects: usize,
    /// For each page that starts a span or a hole, what it is. The others have no cells.
    spans: Table<Span>,
    /// For each page, the last span that it belonged to.
    owners: Table<Page>,
    /// For each span, a bit per cell.
    marks: Table<u64>,
    pub chunks: Chunks,
    /// Spans and holes cover the pages below this one.
    pub top: Page,
    /// A list of holes for each power of two that their size can reach.
    holes: [Page; Page::BITS as usize],
    /// How many spans have been made.
    pub serial: usize,
}

/// One cell of a span.
#[derive(Clone, Copy)]
pub struct Cell {
    pub span: Page,
    pub index: usize,
}

impl Pages {
    /// Shares reserved addresses between the tables and the objects.
    pub fn new(mut reserved: Range<usize>) -> Option<Self> {
        const TABLES: usize = 4;
        let per_page = size_of::<Span>() + size_of::<Page>() + MARK_WORDS_PER_PAGE * WORD + 1;
        let pages = reserved.len().checked_sub(TABLES * CHUNK + HUGE_PAGE)? / (PAGE + per_page);
        let chunks = pages * PAGE / CHUNK;
        let pages = chunks * CHUNK / PAGE;
        let (spans, owners) = (Table::new(&mut reserved, pages), Table::new(&mut reserved, pages));
        let marks = Table::new(&mut reserved, pages * MARK_WORDS_PER_PAGE);
        let states = Table::new(&mut reserved, chunks);
        let objects = Chunks::first_address(reserved.start);
        let (chunks, holes) = (Chunks::new(objects, states), [NO_PAGE; _]);
        let mut pages =
            Self { objects, spans, owners, marks, chunks, top: FIRST_PAGE, holes, serial: 0 };
        pages.grow_tables(FIRST_PAGE as usize)?;
        Some(pages)
    }

    #[inline(always)]
    pub fn address(&self, Cell { span, index }: Cell) -> usize {
        let offset = usize::from(self[span].padding) * WORD + index * self[span].cell_bytes;
        self.objects + span as usize * PAGE + offset
    }

    /// The cell that holds an address, if there is one.
    #[inline(always)]
    pub fn cell_at(&self, address: usize) -> Option<Cell> {
        let page = address.wrapping_sub(self.objects) / PAGE;
        // SAFETY: The table has an entry for each page below the top.
        let first = (page < self.top as usize).then(|| unsafe { *self.owners.element(page) })?;
        let span = &self[first];
        let offset = address.wrapping_sub(self.address(Cell { span: first, index: 0 }));
        (offset < usize::from(span.cells) * span.cell_bytes)
            .then(|| Cell { span: first, index: (offset * span.reciprocal as usize) >> 32 })
    }

    /// Calls `visit` with the first page of each span and each hole, in the order of addresses.
    #[inline(always)]
    pub fn for_each_span(&mut self, mut visit: impl FnMut(&mut Self, Page)) {
        let mut first = FIRST_PAGE;
        while first < self.top {
            visit(self, first);
            first += self[first].pages;
        }
    }

    /// Finds room for a span, and says whether it is zero, which it always is with `clear`.
    pub fn take(&mut self, span: Span, clear: bool) -> Option<(Page, bool)> {
        let first = self.take_from_hole(span.pages).or_else(|| self.take_from_top(span.pages))?;
        let start = first as usize * PAGE;
        let Some(is_zero) = self.chunks.claim(start..start + span.bytes(), clear) else {
            self.add_hole(first..first + span.pages);
            return None;
        };
        self[first] = span;
        self.serial += 1;
        // SAFETY: The table has an entry for each page.
        unsafe {
            slice::from_raw_parts_mut(self.owners.element(first as usize), span.pages as usize)
        }
        .fill(first);
        Some((first, is_zero))
    }

    fn take_from_top(&mut self, pages: u32) -> Option<Page> {
        let end = self.top.checked_add(pages)?;
        self.grow_tables(end as usize)?;
        Some(core::mem::replace(&mut self.top, end))
    }

    #[inline(never)]
    fn grow_tables(&mut self, pages: usize) -> Option<()> {
        self.spans.grow(pages)?;
        self.owners.grow(pages)?;
        self.marks.grow(pages * MARK_WORDS_PER_PAGE)?;
        self.chunks.states.grow((pages * PAGE).div_ceil(CHUNK))
    }

    fn take_from_hole(&mut self, pages: u32) -> Option<Page> {
        // Only the first list can have holes that are too small, and a few tries are enough.
        const TRIES: usize = 8;
        for list in pages.ilog2() as usize..self.holes.len() {
            let (mut previous, mut hole) = (NO_PAGE, self.holes[list]);
            for _ in 0..TRIES {
                if hole == NO_PAGE {
                    break;
                }
                let Span { pages: size, next, .. } = self[hole];
                if size >= pages {
                    match previous {
                        NO_PAGE => self.holes[list] = next,
                        _ => self[previous].next = next,
                    }
                    self.add_hole(hole + pages..hole + size);
                    return Some(hole);
                }
                (previous, hole) = (hole, next);
            }
        }
        None
    }

    pub fn forget_holes(&mut self) {
        self.holes = [NO_PAGE; _];
    }

    pub fn add_hole(&mut self, hole: Range<Page>) {
        if hole.end == self.top {
            self.top = hole.start;
        } else if let Some(list) = hole.len().checked_ilog2() {
            let next = core::mem::replace(&mut self.holes[list as usize], hole.start);
            self[hole.start] = Span { pages: hole.end - hole.start, next, ..Span::default() };
        }
    }

    /// Returns to the system the free chunks that are idle or in the state `also`.
    #[cold]
    pub fn release_free_memory(&mut self, also: State) {
        self.for_each_span(|pages, first| {
            if pages[first].cells == 0 {
                pages.release(first as usize..(first + pages[first].pages) as usize, also);
            }
        });
        self.release(self.top as usize..self.chunks.untouched.next_multiple_of(CHUNK) / PAGE, also);
    }

    #[inline(never)]
    fn release(&mut self, Range { start, end }: Range<usize>, also: State) {
        if self.chunks.release(start * PAGE..end * PAGE, also) {
            // The first entry describes the hole.
            self.spans.discard(start + 1..end);
            self.owners.discard(start..end);
            self.marks.discard(start * MARK_WORDS_PER_PAGE..end * MARK_WORDS_PER_PAGE);
        }
    }

    /// The word that holds the mark of a cell, at bit `index % 64`.
    #[inline(always)]
    fn mark_word(&mut self, Cell { span, index }: Cell) -> &mut u64 {
        // SAFETY: A cell takes a word at least, and the table has a bit for each word.
        unsafe { &mut *self.marks.element(span as usize * MARK_WORDS_PER_PAGE + index / 64) }
    }

    #[inline(always)]
    pub fn is_marked(&mut self, cell: Cell) -> bool {
        *self.mark_word(cell) >> (cell.index % 64) & 1 == 1
    }

    /// Returns whether that changed the mark.
    #[inline(always)]
    pub fn set_mark(&mut self, cell: Cell, marked: bool) -> bool {
        let changes = self.is_marked(cell) != marked;
        if changes {
            *self.mark_word(cell) ^= 1 << (cell.index % 64);
            let count = &mut self[cell.span].marked_cells;
            *count = if marked { *count + 1 } else { *count - 1 };
        }
        changes
    }

    pub fn clear_marks(&mut self) {
        self.for_each_span(|pages, span| {
            if core::mem::take(&mut pages[span].marked_cells) > 0 {
                for index in (0..pages[span].cells.into()).step_by(64) {
                    // Hiding the zero keeps this a loop, and not a call to our slow `memset`.
                    *pages.mark_word(Cell { span, index }) = core::hint::black_box(0);
                }
            }
        });
    }

    /// The index of the first cell from `cell` on whose mark is as asked, or else the count of cells.
    #[inline(never)]
    fn next_with_mark(&mut self, mut cell: Cell, marked: bool) -> usize {
        let cells = usize::from(self[cell.span].cells);
        while cell.index < cells {
            let word = *self.mark_word(cell);
            match (if marked { word } else { !word }) >> (cell.index % 64) {
                0 => cell.index = (cell.index | 63) + 1,
                found => return cells.min(cell.index + found.trailing_zeros() as usize),
            }
        }
        cells
    }

    /// The first run of unmarked cells of a span that starts at `from` or later.
    pub fn unmarked_cells(&mut self, from: Cell) -> Option<Range<usize>> {
        let cells = usize::from(self[from.span].cells);
        if self[from.span].marked_cells == 0 {
            return (from.index < cells).then_some(from.index..cells);
        }
        let index = self.next_with_mark(from, false);
        (index < cells).then(|| index..self.next_with_mark(Cell { index, ..from }, true))
    }

    #[inline(always)]
    pub fn for_each_marked(&mut self, span: Page, mut visit: impl FnMut(&mut Self, Cell)) {
        let mut index = self.next_with_mark(Cell { span, index: 0 }, true);
        while index < self[span].cells.into() {
            visit(self, Cell { span, index });
            index = self.next_with_mark(Cell { span, index: index + 1 }, true);
        }
    }
}

impl Index<Page> for Pages {
    type Output = Span;

    #[inline(always)]
    fn index(&self, first: Page) -> &Span {
        // SAFETY: The table has an entry for each page, and only this module makes up their numbers.
        unsafe { &*self.spans.element(first as usize) }
    }
}

impl IndexMut<Page> for Pages {
    #[inline(always)]
    fn index_mut(&mut self, first: Page) -> &mut Span {
        // SAFETY: As for `index`.
        unsafe { &mut *self.spans.element(first as usize) }
    }
}
