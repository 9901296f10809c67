//! The collected heap: allocation, and the choice of when to collect.
//!
//! The heap is cut into [spans](pages::Span). A span holds one large object, or cells of one
//! [class](class::Class). Each class hands out cells from a run of free ones by bumping a pointer,
//! which generated code does inline. When enough has been handed out, [`mark`] finds what is
//! reachable and [`sweep`] frees the rest. Objects never move, so any word that looks like a pointer
//! can be taken for one, and generated code need not say where its pointers are.

mod class;
mod mark;
mod pages;
mod region;
mod sweep;

use core::slice;

use crate::abi::{self, Cells};
use crate::tables::Header;
use crate::{arch, program, report, stack};
use class::{Class, Supply};
use pages::{PAGE, Pages, Span};

const WORD: usize = abi::WORD as usize;

/// The least to allocate between two collections. It is reused while it is still in the cache.
const LEAST_BUDGET: usize = 256 << 10;

/// The most memory spent on making collections rarer than the live data requires.
const MOST_SLACK: usize = 8 << 20;

/// A run is cleared just before it is used, so it should fit the nearest cache.
const RUN_BYTES: usize = 4 << 10;

struct Heap {
    pages: Pages,
    supplies: [Supply; Class::COUNT],
    work_list: mark::Ranges,
    /// How many bytes have been handed out since the last collection.
    spent: usize,
    /// How many may be before the next, beyond the least budget.
    extra_budget: usize,
}

// SAFETY: Every field is made of integers, booleans and raw pointers.
static mut HEAP: Heap = unsafe { core::mem::zeroed() };

/// # Safety
///
/// The reference must not be used after another has been taken.
unsafe fn heap() -> &'static mut Heap {
    let heap = &raw mut HEAP;
    // SAFETY: There is one thread, and the caller holds no other reference.
    unsafe { &mut *heap }
}

/// Gives the address of `words` words, which are zero if [`abi::comes_zeroed`] says so.
#[unsafe(no_mangle)]
pub extern "C" fn aps_allocate(words: usize, scanned: bool) -> usize {
    let from_run = Class::of(words, scanned).and_then(Class::take_cell);
    from_run.unwrap_or_else(|| allocate_slowly(words, scanned))
}

#[unsafe(no_mangle)]
extern "C" fn aps_new_vector(length: usize, cells: Cells) -> usize {
    let words = 1 + if cells == Cells::Bytes { length.div_ceil(WORD) } else { length };
    let scanned = matches!(cells, Cells::ScannedWords | Cells::Vectors | Cells::ExactIntegers);
    let vector = aps_allocate(words, scanned);
    // SAFETY: The object is new, and has a word for the length, then room for the cells.
    unsafe {
        *(vector as *mut usize) = length;
        if cells == Cells::Vectors {
            fill(vector + WORD, length * WORD, abi::UNSET_VECTOR);
        } else if !abi::comes_zeroed(words as u64, scanned) {
            fill(vector + WORD, length * WORD, 0);
        }
    }
    vector
}

#[cold]
#[inline(never)]
fn allocate_slowly(words: usize, scanned: bool) -> usize {
    extern "C" fn collect(stack_pointer: usize) {
        // A signal handler allocates to report a large index, on a stack that has not the roots.
        if stack::extent().contains(&stack_pointer) {
            // SAFETY: `allocate_slowly` takes a new reference after each collection.
            unsafe { heap() }.collect(stack_pointer);
        }
    }
    // SAFETY: The reference lasts for one attempt.
    let attempt = |may_overspend| unsafe { heap() }.allocate(words, scanned, may_overspend);
    attempt(false).unwrap_or_else(|| {
        arch::with_registers_on_stack(collect);
        attempt(true).unwrap_or_else(|| report::out_of_memory())
    })
}

impl Heap {
    /// Gives `None` if it is time to collect, or there is no room.
    fn allocate(&mut self, words: usize, scanned: bool, may_overspend: bool) -> Option<usize> {
        let bytes = words.checked_mul(WORD)?;
        if !may_overspend
            && (is_stressed()
                || self.spent.saturating_add(bytes) > LEAST_BUDGET + self.extra_budget)
        {
            return None;
        }
        let (object, spent) = match Class::of(words, scanned) {
            Some(class) => {
                let most_bytes = if is_stressed() { 0 } else { RUN_BYTES };
                let run =
                    self.supplies[class.index()].next_run(class, &mut self.pages, most_bytes)?;
                class.set_run(run.clone());
                (class.take_cell()?, run.len())
            }
            None => {
                let (first, dirty_bytes) = self.pages.take(Span::large(bytes, scanned)?)?;
                self.pages.clear(first, dirty_bytes)?;
                (self.pages.address(first), bytes.next_multiple_of(PAGE))
            }
        };
        self.spent += spent;
        Some(object)
    }

    fn collect(&mut self, stack_pointer: usize) {
        let mut abandoned_runs = 0;
        for (index, supply) in self.supplies.iter_mut().enumerate() {
            if supply.is_in_use() {
                abandoned_runs += 1;
                Class::from_index(index).set_run(0..0);
                *supply = Supply::default();
            }
        }
        let marking = mark::mark(&mut self.pages, &mut self.work_list, stack_pointer);
        let sweeping = sweep::sweep(&mut self.pages, &mut self.supplies, is_stressed());
        // Allocating as much as a collection reads keeps the cost of a byte constant. What holds no
        // pointer is not read, so a large vector of integers does not make the heap grow.
        let work = marking + sweeping;
        self.spent = 0;
        self.extra_budget = abandoned_runs * RUN_BYTES + work + MOST_SLACK.min(8 * work);
    }
}

/// Under stress a run holds one cell, and every allocation collects.
fn is_stressed() -> bool {
    program::header(Header::StressCollector) != 0
}

/// # Safety
///
/// The bytes must be whole words of the heap that nothing else refers to.
#[inline]
unsafe fn fill(address: usize, bytes: usize, value: u64) {
    // SAFETY: The caller owns the words.
    let words = unsafe { slice::from_raw_parts_mut(address as *mut u64, bytes / WORD) };
    if !arch::fill_in_bulk(words, value) {
        // Hiding the value keeps this a vectorised loop, and not a call to our slow `memset`.
        words.fill(core::hint::black_box(value));
    }
}
