//! What apsc does when its own memory runs out.

use std::io::Write;

/// Whether a block of that size could be had now. Unlike an allocation, asking may fail.
pub fn is_available(bytes: usize) -> bool {
    memmap2::MmapMut::map_anon(bytes.max(1)).is_ok()
}

/// Ends the process, without allocating.
pub fn exhausted() -> ! {
    let _ = std::io::stderr().write_all(b"error: apsc has run out of memory\n");
    signal_hook::low_level::exit(2)
}
