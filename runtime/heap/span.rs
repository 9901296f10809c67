//! A span: consecutive pages that hold cells of one layout. A large object is a span of one cell.

use core::ops::Range;

use super::WORD;
use crate::abi::{Contents, Layout};

/// The unit in which spans are measured. It is small so that large objects waste little.
pub const PAGE: usize = 1 << 10;

/// The number of a page. A span is known by that of its first.
pub type Page = u32;

/// The first page is never used, so its number can end a list.
pub const NO_PAGE: Page = 0;

/// The bytes of cells that a span of small objects has at least.
pub const SHARED_SPAN_BYTES: usize = 16 * PAGE;

const CACHE_LINE: usize = 64;

/// A span with no cells is a hole.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub cell_bytes: usize,
    /// Multiplying an offset by this, over 2^32, divides it by `cell_bytes`.
    pub reciprocal: u32,
    pub pages: u32,
    /// The next in a list of holes, or of spans with free cells.
    pub next: Page,
    pub contents: Contents,
    pub cells: u16,
    pub marked_cells: u16,
    /// The index of its [class](super::class::Class), or zero for a large object.
    pub class: u16,
    /// How many words come before the first cell.
    pub padding: u8,
    /// Whether the last sweep found it worth emptying.
    pub is_sparse: bool,
}

/// The padding, in bytes, of the span with that serial number. This is *cache colouring*: if all
/// the rows of a matrix started at multiples of a page, a column would fall in few sets of the cache.
fn colour(serial: usize) -> usize {
    serial % (PAGE / CACHE_LINE - 1) * CACHE_LINE
}

impl Span {
    pub fn shared(class: u16, layout: Layout, serial: usize) -> Self {
        let (cell_bytes, bytes) = (layout.words as usize * WORD, SHARED_SPAN_BYTES + PAGE);
        Self {
            cell_bytes,
            reciprocal: (1usize << 32).div_ceil(cell_bytes) as u32,
            pages: (bytes / PAGE) as u32,
            contents: layout.contents,
            cells: ((bytes - colour(serial)) / cell_bytes) as u16,
            class,
            padding: (colour(serial) / WORD) as u8,
            ..Self::default()
        }
    }

    pub fn large(layout: Layout, serial: usize) -> Option<Self> {
        let cell_bytes = (layout.words as usize).checked_mul(WORD)?;
        // The cells of a vector, which follow its length, then start a cache line.
        let padding = colour(serial) + CACHE_LINE - WORD;
        // Four spans of similar size then add up to an odd number of pages, which spreads them too.
        let spare_page = usize::from(serial.is_multiple_of(4));
        Some(Self {
            cell_bytes,
            pages: (cell_bytes.checked_add(padding)?.div_ceil(PAGE) + spare_page)
                .try_into()
                .ok()?,
            contents: layout.contents,
            cells: 1,
            padding: (padding / WORD) as u8,
            ..Self::default()
        })
    }

    pub fn bytes(&self) -> usize {
        self.pages as usize * PAGE
    }

    pub fn layout(&self) -> Layout {
        Layout { words: (self.cell_bytes / WORD) as u64, contents: self.contents }
    }

    /// The addresses of the pointers, and of the other fields, of an object that is not raw.
    #[inline(always)]
    pub fn fields(&self, object: usize) -> [Range<usize>; 2] {
        let (start, end) = (object + WORD.min(self.cell_bytes - WORD), object + self.cell_bytes);
        let pointers_end = match self.contents {
            Contents::POINTERS => end,
            Contents(code) => start + (code as usize - 1) * WORD,
        };
        [start..pointers_end, pointers_end..end]
    }
}
