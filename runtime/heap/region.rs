//! Memory that grows in place, at an address of its own.
//!
//! Reserving the largest heap at the start would be simpler, but it counts against `ulimit -v` and
//! takes qemu a third of a second. These addresses are free on every target: the kernel maps things
//! near the top of the address space, which is at 256 GiB or higher, and the executable is near 0.

use crate::system::{self, PAGE_MULTIPLE};

const GIB: usize = 1 << 30;

pub const SPANS: usize = 32 * GIB;
pub const MARKS: usize = 40 * GIB;
pub const OWNERS: usize = 44 * GIB;
pub const WORK_LIST: usize = 48 * GIB;

/// This is not a round number, which a program's integers would more often be mistaken for.
pub const FIRST_HUGE_PAGE: usize = 85 * GIB + 170 * system::HUGE_PAGE;
pub const MOST_HEAP_BYTES: usize = 128 * GIB;

/// The objects start a little before the first huge page, which a small program need not clear.
pub const OBJECTS: usize = FIRST_HUGE_PAGE - (512 << 10);

pub struct Region<const START: usize> {
    pub bytes: usize,
}

impl<const START: usize> Region<START> {
    /// Makes it hold at least that much. What is added is zero.
    pub fn grow(&mut self, bytes: usize) -> Option<()> {
        if bytes > self.bytes {
            let bytes = bytes.next_multiple_of(PAGE_MULTIPLE);
            system::map_at(START + self.bytes, bytes - self.bytes)?;
            self.bytes = bytes;
        }
        Some(())
    }

    /// The address of an element, if it is seen as an array.
    #[inline(always)]
    pub fn element<T>(&self, index: usize) -> *mut T {
        (START as *mut T).wrapping_add(index)
    }
}
