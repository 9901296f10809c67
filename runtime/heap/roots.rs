//! The roots, which the program reaches without going through an object, and how to tell whether a
//! word refers to an object.
//!
//! The compiler says which globals and fields are pointers. Only the stack is *conservative*: any
//! of its words that points into an object keeps that object alive, and in its place.

use core::ops::Range;

use super::WORD;
use super::pages::{Cell, Pages};
use crate::abi::{Contents, exact};
use crate::tables::Header;
use crate::{program, stack};

/// What some consecutive words hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Words {
    /// Any may point into an object, or be a large integer.
    Pointers,
    /// Only a large integer refers to an object.
    Integers,
}

/// The object that a word refers to, if any. `exact` says whether large integers exist.
#[inline(always)]
pub fn referent(pages: &Pages, word: usize, kind: Words, exact: bool) -> Option<Cell> {
    if exact && exact::is_tagged(word as u64) {
        pages.cell_at(word & exact::ADDRESS_MASK as usize)
    } else if kind == Words::Pointers {
        pages.cell_at(word)
    } else {
        None
    }
}

/// The words of the stack, which include the saved registers.
pub fn stack_words(stack_pointer: usize) -> Range<usize> {
    stack_pointer..stack::extent().end
}

/// Calls `visit` with the globals that may refer to an object. It may see one twice.
#[inline(always)]
pub fn for_each_global(mut visit: impl FnMut(Range<usize>, Words)) {
    program::pointer_globals().for_each(|global| visit(global..global + WORD, Words::Pointers));
    if program::has_exact_integers() {
        let start = program::globals() as usize;
        visit(start..start + program::header(Header::GlobalWords) * WORD, Words::Integers);
    }
}

/// Calls `visit` with the fields of every marked object that may refer to another.
#[inline(always)]
pub fn for_each_marked_field(
    pages: &mut Pages,
    mut visit: impl FnMut(&mut Pages, Range<usize>, Words),
) {
    pages.for_each_span(|pages, span| {
        if pages[span].contents != Contents::RAW {
            pages.for_each_marked(span, |pages, cell| {
                let [pointers, integers] = pages[span].fields(pages.address(cell));
                visit(pages, pointers, Words::Pointers);
                if program::has_exact_integers() {
                    visit(pages, integers, Words::Integers);
                }
            });
        }
    });
}
