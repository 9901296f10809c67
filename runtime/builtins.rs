//! The two functions that rustc expects of a C library. Nothing that must be fast uses them.
//!
//! Their accesses are volatile, or each loop would be compiled to a call of its own function.

#[unsafe(no_mangle)]
unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    for index in 0..count {
        // SAFETY: The caller gives `count` bytes on each side.
        unsafe { to.add(index).write_volatile(from.add(index).read()) };
    }
    to
}

#[unsafe(no_mangle)]
unsafe extern "C" fn memset(to: *mut u8, byte: i32, count: usize) -> *mut u8 {
    for index in 0..count {
        // SAFETY: The caller gives `count` bytes.
        unsafe { to.add(index).write_volatile(byte as u8) };
    }
    to
}
