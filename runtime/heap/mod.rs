//! The collected heap: allocation, and the steps of a collection.
//!
//! The heap is cut into [spans](span). A span holds one large object, or cells of one
//! [class](class::Class). Each class hands out cells from a run of free ones by bumping a pointer,
//! which generated code does inline. When the [policy] says so, [`mark`] finds what the [roots] can
//! reach and [`sweep`] frees the rest. If the survivors are scattered, [`compact`] gathers them.
//! Memory that stays free goes back to the system in [chunks].

mod chunks;
mod class;
mod compact;
mod mark;
mod pages;
mod policy;
mod roots;
mod span;
mod sweep;
mod table;

use core::slice;

use crate::abi::{self, Cells, Contents, Layout};
use crate::tables::Header;
use crate::{arch, limits, program, report, stack, system};
use chunks::State;
use class::{Class, FreeLists};
use mark::WorkList;
use pages::{Cell, Pages};
use policy::Policy;
use span::Span;

const WORD: usize = abi::WORD as usize;

/// A run is cleared just before it is used, so it should fit the nearest cache.
const RUN_BYTES: usize = 4 << 10;

/// The stack has no record of which pages are idle, so it is released more rarely than the heap.
const RELEASES_PER_STACK_RELEASE: usize = 32;

/// Under stress, one collection in this many moves every object that can move.
const STRESS_COMPACTION_PERIOD: usize = 4;

struct Heap {
    is_reserved: bool,
    pages: Pages,
    free_lists: FreeLists,
    work_list: WorkList,
    policy: Policy,
    collections: usize,
    releases: usize,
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

/// Returns the address of a new object, which is zero if [`Layout::comes_zeroed`] says so.
#[unsafe(no_mangle)]
pub extern "C" fn aps_allocate(words: u64, contents: Contents) -> usize {
    let layout = Layout { words, contents };
    Class::of(layout).and_then(Class::take_cell).unwrap_or_else(|| allocate_slowly(layout))
}

#[unsafe(no_mangle)]
extern "C" fn aps_new_vector(length: usize, cells: Cells) -> usize {
    let layout = Layout::of_vector(length as u64, cells);
    let vector = aps_allocate(layout.words, layout.contents);
    // SAFETY: The object is new, and has a word for the length, then room for the cells.
    unsafe {
        *(vector as *mut usize) = length;
        if cells == Cells::Vectors {
            fill(vector + WORD, length * WORD, program::data(abi::UNSET_VECTOR) as u64);
        } else if !layout.comes_zeroed() {
            fill(vector + WORD, length * WORD, 0);
        }
    }
    vector
}

#[cold]
#[inline(never)]
fn allocate_slowly(layout: Layout) -> usize {
    extern "C" fn collect<const IS_FULL: bool>(stack_pointer: usize) {
        // A fault handler allocates to report a large index, on a stack that has not the roots.
        if stack::extent().contains(&stack_pointer) {
            // SAFETY: `allocate_slowly` takes a new reference after each collection.
            unsafe { heap() }.collect(stack_pointer, IS_FULL);
        }
    }
    // SAFETY: The reference lasts for one attempt.
    let attempt = |ignore_budget| unsafe { heap() }.allocate(layout, ignore_budget);
    let attempt_after = |collection| {
        arch::with_registers_on_stack(collection);
        attempt(true)
    };
    attempt(false)
        .or_else(|| attempt_after(collect::<false>))
        .or_else(|| attempt_after(collect::<true>))
        .unwrap_or_else(|| report::out_of_memory())
}

impl Heap {
    /// A program that never allocates never gets here.
    #[cold]
    fn reserve(&mut self) -> Option<()> {
        let limits = limits::get();
        let (start, bytes) = system::at_most(limits.heap_addresses, system::reserve)?;
        let mut reserved = start..start + bytes;
        let work_list_bytes = bytes.min(limits.heap) / 64;
        self.work_list = WorkList::new(&mut reserved, work_list_bytes / (2 * WORD));
        // With no room at all, marking would walk the whole heap for each link of a chain.
        self.work_list.grow(1)?;
        self.pages = Pages::new(reserved)?;
        self.is_reserved = true;
        Some(())
    }

    /// Returns `None` if it is time to collect, or there is no room.
    #[inline(never)]
    fn allocate(&mut self, layout: Layout, ignore_budget: bool) -> Option<usize> {
        if !self.is_reserved {
            self.reserve().unwrap_or_else(|| report::out_of_memory());
        }
        let bytes = (layout.words as usize).checked_mul(WORD)?;
        if !ignore_budget && (is_stressed() || !self.policy.allows(bytes)) {
            return None;
        }
        let Some(class) = Class::of(layout) else { return self.allocate_large(layout) };
        let max_bytes = if is_stressed() { 0 } else { RUN_BYTES };
        let run_bytes = self.free_lists.refill(class, &mut self.pages, max_bytes)?;
        self.policy.count_allocation(run_bytes);
        class.take_cell()
    }

    fn allocate_large(&mut self, layout: Layout) -> Option<usize> {
        let before = self.pages.chunks.resident;
        let (span, _) = self.pages.take(Span::large(layout, self.pages.serial)?, true)?;
        self.policy.count_allocation(self.pages[span].bytes());
        let resident = self.pages.chunks.resident;
        if resident > before && self.policy.should_release_all(resident) {
            self.pages.release_free_memory(State::Used);
        }
        Some(self.pages.address(Cell { span, index: 0 }))
    }

    /// `is_full` says that an ordinary collection has not made enough room.
    #[inline(never)]
    fn collect(&mut self, stack_pointer: usize, is_full: bool) {
        let Self { pages, free_lists, policy, .. } = self;
        self.collections += 1;
        let classes = free_lists.reset();
        let marking_work = mark::mark(pages, &mut self.work_list, stack_pointer);
        if is_stressed() {
            sweep::poison(pages);
        }
        let mut survivors = sweep::sweep(pages, free_lists);
        let moves_all = is_stressed() && self.collections.is_multiple_of(STRESS_COMPACTION_PERIOD);
        if moves_all {
            pages.for_each_span(|pages, span| pages[span].is_sparse = pages[span].cells > 0);
        }
        let compacts =
            moves_all || is_full || policy.should_compact(&survivors, pages.chunks.resident);
        if compacts {
            compact::compact(pages, free_lists, stack_pointer);
            if is_stressed() {
                sweep::poison(pages);
            }
            survivors = sweep::sweep(pages, free_lists);
        }
        policy.count_collection(&survivors, marking_work, classes, compacts);
        if is_full {
            pages.release_free_memory(State::Used);
        } else if policy.should_release_idle(pages.chunks.resident) {
            self.release_idle_memory();
        }
    }

    fn release_idle_memory(&mut self) {
        self.pages.release_free_memory(State::Idle);
        self.releases += 1;
        if self.releases.is_multiple_of(RELEASES_PER_STACK_RELEASE) {
            self.work_list.discard(1..self.work_list.length);
            system::release_stack();
        }
    }
}

/// Under `--gc-stress` a run holds one cell, and every allocation collects.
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
