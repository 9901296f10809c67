//! An array in reserved addresses, which takes memory only as it is used.

use core::ops::Range;

use crate::system::{self, PAGE_MULTIPLE};

/// Every element starts as zero, which must be a valid `T`.
pub struct Table<T> {
    start: *mut T,
    /// How many elements it has addresses for, and how many are usable.
    pub capacity: usize,
    pub length: usize,
}

impl<T> Table<T> {
    /// Takes its addresses from the start of `reserved`.
    pub fn new(reserved: &mut Range<usize>, capacity: usize) -> Self {
        let start = reserved.start as *mut T;
        reserved.start += (capacity * size_of::<T>()).next_multiple_of(PAGE_MULTIPLE);
        Self { start, capacity, length: 0 }
    }

    /// Makes at least that many elements usable.
    pub fn grow(&mut self, length: usize) -> Option<()> {
        if length > self.capacity {
            return None;
        }
        if length > self.length {
            let length = length.next_multiple_of(PAGE_MULTIPLE / size_of::<T>());
            let (end, bytes) =
                (self.element(self.length) as usize, (length - self.length) * size_of::<T>());
            system::occupy(end, bytes).and_then(|()| system::commit(end, bytes))?;
            self.length = length;
        }
        Some(())
    }

    /// Returns to the system the whole pages among these elements, which then read as zero.
    pub fn discard(&mut self, elements: Range<usize>) {
        let start = (self.element(elements.start) as usize).next_multiple_of(PAGE_MULTIPLE);
        let end = self.element(elements.end.min(self.length)) as usize & !(PAGE_MULTIPLE - 1);
        // SAFETY: The pages are the table's own, and the caller no longer needs those elements.
        if start < end && unsafe { system::release(start, end - start) }.is_some() {
            system::commit(start, end - start).unwrap_or_else(|| crate::report::out_of_memory());
        }
    }

    /// The address of an element, which is usable if its index is below the length.
    #[inline(always)]
    pub fn element(&self, index: usize) -> *mut T {
        self.start.wrapping_add(index)
    }
}
