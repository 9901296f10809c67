//! How much memory apsc may use, and what it does when that runs out.
//!
//! Past most limits an allocation fails. Past a container's, the system kills the process without a
//! word, so apsc looks at that one itself.

#[path = "../../runtime/cgroup.rs"]
mod cgroup;

use std::cell::Cell;
use std::ffi::CStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::sync::LazyLock;

/// How much a thread may allocate between two looks at the container's limit.
const CHECK_INTERVAL: usize = 4 << 20;

static CONTAINER_LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
    let read =
        |path: &CStr, buffer: &mut [u8]| File::open(path.to_str().ok()?).ok()?.read(buffer).ok();
    cfg!(target_os = "linux").then(|| cgroup::memory_limit(read)).flatten()
});

thread_local! {
    static SINCE_CHECK: Cell<usize> = const { Cell::new(0) };
}

/// Whether a block of that size could be had now. Unlike an allocation, asking may fail.
pub fn is_available(bytes: usize) -> bool {
    fits_in_container(bytes) && can_map(bytes)
}

/// Whether there are addresses for a block of that size, of which little may ever be used.
pub fn can_map(bytes: usize) -> bool {
    memmap2::MmapMut::map_anon(bytes.max(1)).is_ok()
}

/// The allocator calls this before it asks the system for more.
#[inline]
pub fn before_growing(bytes: usize) {
    let total = SINCE_CHECK.get().saturating_add(bytes);
    SINCE_CHECK.set(if total < CHECK_INTERVAL { total } else { 0 });
    if total >= CHECK_INTERVAL && !fits_in_container(bytes) {
        exhausted();
    }
}

/// Ends the process, without allocating.
pub fn exhausted() -> ! {
    let _ = io::stderr().write_all(b"error: apsc has run out of memory\n");
    signal_hook::low_level::exit(2)
}

#[cold]
fn fits_in_container(bytes: usize) -> bool {
    // What this allocates must not lead back here.
    SINCE_CHECK.set(0);
    CONTAINER_LIMIT.is_none_or(|limit| {
        fits(bytes, limit, &fs::read_to_string("/proc/self/status").unwrap_or_default())
    })
}

/// Some room is kept for the kernel's own tables, and for what is allocated before the next look.
fn fits(bytes: usize, limit: usize, status: &str) -> bool {
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("RssAnon:")?.strip_suffix("kB"));
    let used = kibibytes.and_then(|text| text.trim().parse().ok()).unwrap_or(0_usize) << 10;
    bytes.saturating_add(used + 2 * CHECK_INTERVAL) <= limit - limit / 32
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_block_fits_if_the_container_has_room_beside_what_is_used() {
        let status = "VmRSS:\t  310000 kB\nRssAnon:\t  204800 kB\nRssFile:\t  105200 kB\n";
        assert!(super::fits(30 << 20, 256 << 20, status));
        assert!(!super::fits(50 << 20, 256 << 20, status));
        assert!(!super::fits(usize::MAX, 256 << 20, status));
    }
}
