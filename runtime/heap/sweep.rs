//! Sweeping: frees the spans in which nothing is marked, and lists those that have room.
//!
//! It touches no object. The free cells of a span are found from its marks when they are needed.

use super::chunks::CHUNK;
use super::class::FreeLists;
use super::fill;
use super::pages::{Cell, FIRST_PAGE, Pages};
use super::span::PAGE;

/// Visiting a span takes about as long as scanning this many bytes.
const WORK_PER_SPAN: usize = 32;

/// As a number this is absurd, and as a pointer it faults.
const POISON: u64 = 0x5a5a_5a5a_5a5a_5a5a;
const MAX_POISONED_BYTES: usize = 64 << 10;

/// What a sweep has found, in bytes.
#[derive(Default)]
pub struct Survivors {
    pub live: usize,
    /// The free memory in and around sparse spans, which only some sizes of object can use.
    pub fragmented: usize,
    /// The work that the next sweep will have to do again.
    pub work: usize,
}

#[inline(never)]
pub fn sweep(pages: &mut Pages, free_lists: &mut FreeLists) -> Survivors {
    pages.forget_holes();
    let (mut survivors, mut hole_start) = (Survivors::default(), FIRST_PAGE);
    pages.for_each_span(|pages, first| {
        let span = pages[first];
        if span.marked_cells == 0 {
            pages[first].cells = 0;
            return;
        }
        // A span also holds back the part of a hole that shares its chunk.
        let footprint = span.bytes() + CHUNK.min((first - hole_start) as usize * PAGE);
        let live = usize::from(span.marked_cells) * span.cell_bytes;
        pages[first].is_sparse = live < footprint / 3 * 2;
        survivors.fragmented += if pages[first].is_sparse { footprint - live } else { 0 };
        survivors.live += live;
        survivors.work += WORK_PER_SPAN;
        pages.add_hole(hole_start..first);
        hole_start = first + span.pages;
        // A span that is nearly full would give only short runs, each at the price of a call.
        if span.cells - span.marked_cells > span.cells / 8 {
            free_lists.add(pages, first);
        }
    });
    pages.add_hole(hole_start..pages.top);
    survivors
}

/// Overwrites what is not marked, so that a program that still uses it goes wrong at once.
#[cold]
pub fn poison(pages: &mut Pages) {
    pages.for_each_span(|pages, span| {
        let mut index = 0;
        while let Some(cells) = pages.unmarked_cells(Cell { span, index }) {
            let bytes = MAX_POISONED_BYTES.min(cells.len() * pages[span].cell_bytes);
            // SAFETY: The cells are unreachable.
            unsafe { fill(pages.address(Cell { span, index: cells.start }), bytes, POISON) };
            index = cells.end;
        }
    });
}
