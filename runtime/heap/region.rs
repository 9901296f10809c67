//! Memory that grows in place, at an address of its own.
//!
//! Reserving the largest heap at the start would be simpler, but it counts against `ulimit -v` and
//! takes qemu a third of a second. These addresses are free on every target: the executable is near
//! 0, and the kernel maps things from 85 GiB up at the lowest, usually near the top.

use crate::system::{self, PAGE_MULTIPLE};

const GIB: usize = 1 << 30;

pub const SPANS: usize = 8 * GIB;
pub const MARKS: usize = 12 * GIB;
pub const OWNERS: usize = 14 * GIB;
pub const WORK_LIST: usize = 16 * GIB;

/// This is not a round number, which a program's integers would more often be mistaken for.
pub const FIRST_HUGE_PAGE: usize = 37 * GIB + 170 * system::HUGE_PAGE;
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
