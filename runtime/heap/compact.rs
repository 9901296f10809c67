//! Compaction: moves the survivors out of sparse spans, so that the next sweep can free those.
//!
//! This is Bartlett's *mostly copying*. A word of the stack may be an integer, so it cannot be
//! rewritten, and the object that it points into is *pinned*. Any other object can move. Its old
//! cell is unmarked and holds the new address, until the globals and the fields have been updated.

use core::ops::Range;

use super::WORD;
use super::class::{Class, FreeLists};
use super::pages::{Cell, Pages};
use super::roots::{self, Words};
use super::span::Span;
use crate::program;

/// Runs after a sweep, and needs another after it.
#[inline(never)]
#[cold]
pub fn compact(pages: &mut Pages, free_lists: &mut FreeLists, stack_pointer: usize) {
    // The copies go to new spans, never to a cell of one that is being emptied.
    free_lists.reset();
    // Only marked objects move, so the pinned ones are unmarked meanwhile.
    set_pinned_marks(pages, stack_pointer, false);
    pages.for_each_span(|pages, span| {
        if pages[span].is_sparse {
            pages.for_each_marked(span, |pages, cell| {
                // Without room for a copy, the object stays where it is.
                let _ = evacuate(pages, free_lists, cell);
            });
        }
    });
    set_pinned_marks(pages, stack_pointer, true);
    roots::for_each_global(|words, kind| update(pages, words, kind));
    roots::for_each_marked_field(pages, update);
    free_lists.reset();
}

#[inline(never)]
fn set_pinned_marks(pages: &mut Pages, stack_pointer: usize, marked: bool) {
    let exact = program::has_exact_integers();
    for address in roots::stack_words(stack_pointer).step_by(WORD) {
        // SAFETY: The word is in the stack.
        let word = unsafe { (address as *const usize).read_volatile() };
        if let Some(cell) = roots::referent(pages, word, Words::Pointers, exact)
            && pages[cell.span].is_sparse
        {
            pages.set_mark(cell, marked);
        }
    }
}

fn evacuate(pages: &mut Pages, free_lists: &mut FreeLists, cell: Cell) -> Option<()> {
    let layout = pages[cell.span].layout();
    let copy = match Class::of(layout) {
        Some(class) => class.take_cell().or_else(|| {
            free_lists.refill(class, pages, super::RUN_BYTES)?;
            class.take_cell()
        })?,
        None => {
            let (span, _) = pages.take(Span::large(layout, pages.serial)?, false)?;
            pages.address(Cell { span, index: 0 })
        }
    };
    let original = pages.address(cell) as *mut usize;
    // SAFETY: Both cells have that many words. Volatile reads keep this from calling `memcpy`.
    unsafe {
        for word in 0..layout.words as usize {
            *(copy as *mut usize).add(word) = original.add(word).read_volatile();
        }
        *original = copy;
    }
    pages.set_mark(pages.cell_at(copy)?, true);
    pages.set_mark(cell, false);
    Some(())
}

/// Makes each word that refers to a moved object refer to its copy, with the same offset and tag.
#[inline(never)]
fn update(pages: &mut Pages, words: Range<usize>, kind: Words) {
    let exact = program::has_exact_integers();
    for address in words.step_by(WORD) {
        // SAFETY: The ranges are globals and fields of objects.
        let word = unsafe { &mut *(address as *mut usize) };
        if let Some(cell) = roots::referent(pages, *word, kind, exact)
            && pages[cell.span].is_sparse
            && !pages.is_marked(cell)
        {
            let original = pages.address(cell);
            // SAFETY: A cell has at least one word.
            *word =
                word.wrapping_sub(original).wrapping_add(unsafe { *(original as *const usize) });
        }
    }
}
