//! How the memory that the process may use is shared between the stack and the heap.
//!
//! Both stop short of the point where the system would kill the program, so that it can report
//! `stack overflow` or `out of memory` itself.

use crate::system::{self, Memory};

const MAX_STACK_BYTES: usize = 1 << 30;
const MAX_HEAP_BYTES: usize = 128 << 30;

/// Left for the executable itself, and for the kernel's records of it.
const MARGIN_BYTES: usize = 2 << 20;

/// Numbers of bytes.
#[derive(Clone, Copy)]
pub struct Limits {
    pub stack: usize,
    /// The memory that the heap's objects may take.
    pub heap: usize,
    /// The addresses to reserve for the heap and its tables. They include the holes between objects.
    pub heap_addresses: usize,
}

static mut LIMITS: Limits = Limits { stack: 0, heap: 0, heap_addresses: 0 };

#[cold]
pub fn measure() {
    let Memory { machine, container, address_space } = system::memory();
    let physical = machine.min(container);
    let stack = MAX_STACK_BYTES.min(physical.min(address_space) / 4);
    // An eighth goes to the collector's tables, to page tables, and to rounding up to huge pages.
    let heap = ((physical - stack) / 8 * 7).saturating_sub(MARGIN_BYTES);
    let heap = heap.min(machine / 4 * 3).min(address_space - stack).min(MAX_HEAP_BYTES);
    // SAFETY: This runs before anything reads the limits.
    unsafe { LIMITS = Limits { stack, heap, heap_addresses: machine.min(4 * heap) } };
}

pub fn get() -> Limits {
    // SAFETY: The limits do not change once they are measured.
    unsafe { LIMITS }
}
