//! The heap's addresses: which pages belong to which span, and which are free.
//!
//! Everything known about objects is kept in tables beside them, so they need no header.

use core::ops::{Index, IndexMut, Range};
use core::slice;

use super::class::Class;
use super::region::{self, Region};
use super::{WORD, fill};
use crate::system::{self, HUGE_PAGE};

/// The unit in which spans are measured. It is small so that large objects waste little.
pub const PAGE: usize = 1 << 10;

/// The number of a page. A span is known by that of its first.
pub type Page = u32;

/// The first page is never used, so its number can end a list.
pub const NO_PAGE: Page = 0;
const FIRST_PAGE: Page = 1;

const MARK_WORDS_PER_PAGE: usize = PAGE / WORD / 64;

/// From this size on the kernel clears an object, so that the parts never touched cost nothing.
const CLEARED_BY_KERNEL: usize = 64 << 20;

/// Consecutive pages that hold cells of one size, or a hole, which holds none.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub cell_bytes: usize,
    /// Multiplying an offset by this, over 2^32, divides it by `cell_bytes`.
    pub reciprocal: u32,
    pub pages: u32,
    /// The next in a list of holes, or of spans with free cells.
    pub next: Page,
    pub cells: u16,
    pub marked_cells: u16,
    pub class: Option<Class>,
    pub scanned: bool,
}

impl Span {
    pub fn of_cells(class: Class, pages: usize, cell_bytes: usize, scanned: bool) -> Self {
        Self {
            cell_bytes,
            reciprocal: (1usize << 32).div_ceil(cell_bytes) as u32,
            pages: pages as u32,
            cells: (pages * PAGE / cell_bytes) as u16,
            class: Some(class),
            scanned,
            ..Self::default()
        }
    }

    pub fn large(cell_bytes: usize, scanned: bool) -> Option<Self> {
        let pages = cell_bytes.div_ceil(PAGE).try_into().ok()?;
        Some(Self { cell_bytes, pages, cells: 1, scanned, ..Self::default() })
    }

    pub fn bytes_in_cells(&self) -> usize {
        usize::from(self.cells) * self.cell_bytes
    }
}

pub struct Pages {
    objects: Region<{ region::OBJECTS }>,
    /// For each page that starts a span or a hole, what it is. The others have no cells.
    spans: Region<{ region::SPANS }>,
    /// For each page, the last span that it belonged to.
    owners: Region<{ region::OWNERS }>,
    /// For each span, a bit a cell.
    marks: Region<{ region::MARKS }>,
    /// Spans and holes tile the pages below this one.
    top: Page,
    /// No page from this one on has ever been written to.
    untouched: Page,
    /// A list of holes for each power of two that their size can reach.
    holes: [Page; Page::BITS as usize],
}

impl Pages {
    pub fn address(&self, page: Page) -> usize {
        region::OBJECTS + page as usize * PAGE
    }

    /// The pages that spans and holes cover.
    pub fn in_use(&self) -> Range<Page> {
        FIRST_PAGE..self.top
    }

    /// The span that may hold an address. It does if the address is within its cells.
    #[inline]
    pub fn owner(&self, address: usize) -> Option<Page> {
        let page = address.wrapping_sub(region::OBJECTS) / PAGE;
        // SAFETY: The table has an entry for each page.
        (page < self.top as usize).then(|| unsafe { *self.owners.element(page) })
    }

    /// Finds room for a span, and says how many bytes at its start may not be zero.
    pub fn take(&mut self, span: Span) -> Option<(Page, usize)> {
        let first = self.take_from_hole(span.pages).or_else(|| self.take_from_top(span.pages))?;
        self[first] = span;
        // SAFETY: The table has an entry for each page.
        unsafe {
            slice::from_raw_parts_mut(self.owners.element(first as usize), span.pages as usize)
        }
        .fill(first);
        let touched = self.untouched.saturating_sub(first) as usize * PAGE;
        self.untouched = self.untouched.max(self.top);
        Some((first, touched.min(span.bytes_in_cells())))
    }

    fn take_from_top(&mut self, pages: u32) -> Option<Page> {
        let first = self.top.max(FIRST_PAGE);
        let end = first.checked_add(pages)?;
        if end as usize * PAGE > self.objects.bytes {
            self.grow(self.address(end).next_multiple_of(HUGE_PAGE) - region::OBJECTS)?;
        }
        self.top = end;
        Some(first)
    }

    /// The heap stops short of the machine's memory, where the kernel would kill the program.
    #[cold]
    fn grow(&mut self, bytes: usize) -> Option<()> {
        if bytes > region::MOST_HEAP_BYTES.min(system::machine_memory() / 4 * 3) {
            return None;
        }
        let pages = bytes / PAGE;
        self.spans.grow(pages * size_of::<Span>())?;
        self.owners.grow(pages * size_of::<Page>())?;
        self.marks.grow(pages * MARK_WORDS_PER_PAGE * WORD)?;
        self.objects.grow(bytes)?;
        system::prefer_huge_pages(
            region::FIRST_HUGE_PAGE,
            region::OBJECTS + bytes - region::FIRST_HUGE_PAGE,
        );
        Some(())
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

    /// Zeroes the start of a span that was just taken.
    pub fn clear(&mut self, first: Page, bytes: usize) -> Option<()> {
        let (start, end) = (self.address(first), self.address(first) + bytes);
        let renewed = match bytes {
            CLEARED_BY_KERNEL.. => start.next_multiple_of(HUGE_PAGE)..end / HUGE_PAGE * HUGE_PAGE,
            _ => end..end,
        };
        // SAFETY: The three parts make up the object, which has not been handed out yet.
        unsafe {
            fill(start, renewed.start - start, 0);
            if !renewed.is_empty() {
                system::renew(renewed.start, renewed.len())?;
                system::prefer_huge_pages(renewed.start, renewed.len());
                fill(renewed.end, end - renewed.end, 0);
            }
        }
        Some(())
    }

    /// The word that holds the mark of a cell of a span, at bit `cell % 64`.
    #[inline]
    pub fn mark_word(&mut self, first: Page, cell: usize) -> &mut u64 {
        // SAFETY: A cell takes a word at least, and the table has a bit for each word.
        unsafe { &mut *self.marks.element(first as usize * MARK_WORDS_PER_PAGE + cell / 64) }
    }

    /// The first run of unmarked cells of a span that starts at `from` or later.
    pub fn unmarked_cells(&mut self, first: Page, from: usize) -> Option<Range<usize>> {
        let cells = usize::from(self[first].cells);
        let mut next_with_mark = |mut cell: usize, marked: bool| {
            while cell < cells {
                let word = *self.mark_word(first, cell);
                match (if marked { word } else { !word }) >> (cell % 64) {
                    0 => cell = (cell | 63) + 1,
                    found => return cells.min(cell + found.trailing_zeros() as usize),
                }
            }
            cells
        };
        let start = next_with_mark(from, false);
        (start < cells).then(|| start..next_with_mark(start, true))
    }
}

impl Index<Page> for Pages {
    type Output = Span;

    fn index(&self, first: Page) -> &Span {
        // SAFETY: The table has an entry for each page, and only this module makes up their numbers.
        unsafe { &*self.spans.element(first as usize) }
    }
}

impl IndexMut<Page> for Pages {
    fn index_mut(&mut self, first: Page) -> &mut Span {
        // SAFETY: As for `index`.
        unsafe { &mut *self.spans.element(first as usize) }
    }
}
