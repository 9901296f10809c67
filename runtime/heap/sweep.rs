//! Sweeping: frees the spans in which nothing is marked, and lists those that have room.
//!
//! It touches no object. The free cells of a span are found from its marks when they are needed.

use super::class::{Class, Supply};
use super::fill;
use super::pages::{Page, Pages};

/// Visiting a span takes about as long as scanning this many bytes.
const WORK_PER_SPAN: usize = 32;

/// As a number this is absurd, and as a pointer it faults.
const POISON: u64 = 0x5a5a_5a5a_5a5a_5a5a;
const MOST_POISONED_BYTES: usize = 64 << 10;

/// Gives the work that the next collection will have to do again, as a number of bytes scanned.
pub fn sweep(pages: &mut Pages, supplies: &mut [Supply; Class::COUNT], stress: bool) -> usize {
    pages.forget_holes();
    let all = pages.in_use();
    let (mut first, mut hole_start, mut work) = (all.start, all.start, 0);
    while first < all.end {
        let span = pages[first];
        if stress {
            poison(pages, first);
        }
        if span.marked_cells == 0 {
            pages[first].cells = 0;
        } else {
            pages.add_hole(hole_start..first);
            hole_start = first + span.pages;
            work += WORK_PER_SPAN;
            // A span that is nearly full would give only short runs, each at the price of a call.
            if let Some(class) = span.class
                && span.cells - span.marked_cells > span.cells / 8
            {
                supplies[class.index()].add(pages, first);
            }
        }
        first += span.pages;
    }
    pages.add_hole(hole_start..first);
    work
}

/// Spoils what was freed, so that a program that still uses it goes wrong at once.
fn poison(pages: &mut Pages, first: Page) {
    let (cell_bytes, mut from) = (pages[first].cell_bytes, 0);
    while let Some(cells) = pages.unmarked_cells(first, from) {
        let bytes = MOST_POISONED_BYTES.min(cells.len() * cell_bytes);
        // SAFETY: The cells are unreachable.
        unsafe { fill(pages.address(first) + cells.start * cell_bytes, bytes, POISON) };
        from = cells.end;
    }
}
