//! The memory limit of a Linux container, read from the files of its control group.
//!
//! This is safe code that does no I/O of its own, so apsc and the tests include it too.

use core::ffi::CStr;

const MAX_PATH_BYTES: usize = 1024;

/// Returns the lowest limit, in bytes, of the process's group and of the groups above it.
///
/// `read` fills a buffer with the start of a file, and returns how many bytes it has read.
#[cold]
pub fn memory_limit(mut read: impl FnMut(&CStr, &mut [u8]) -> Option<usize>) -> Option<usize> {
    let mut groups = [0; 4096];
    let length = read(c"/proc/self/cgroup", &mut groups)?;
    let mut lowest: Option<usize> = None;
    for line in groups.get(..length)?.split(|&byte| byte == b'\n') {
        let Some([root, mut group, file]) = limit_file(line) else { continue };
        // A container may see its own group as the root, so a missing folder is no error.
        loop {
            if let Some(limit) = read_number([root, group, file], &mut read) {
                lowest = Some(lowest.map_or(limit, |lowest| lowest.min(limit)));
            }
            let Some(slash) = group.iter().rposition(|&byte| byte == b'/') else { break };
            group = &group[..slash];
        }
    }
    lowest
}

/// The parts of the path of a limit, for a line of the form `ID:CONTROLLERS:GROUP`.
fn limit_file(line: &[u8]) -> Option<[&[u8]; 3]> {
    let mut fields = line.splitn(3, |&byte| byte == b':');
    let (controllers, group) = (fields.nth(1)?, fields.next()?);
    let group = if let [b'/'] = group { &[] } else { group };
    if controllers.is_empty() {
        // Version 2 has one tree for all controllers.
        return Some([b"/sys/fs/cgroup", group, b"/memory.max\0"]);
    }
    let has_memory = controllers.split(|&byte| byte == b',').any(|name| name.iter().eq(b"memory"));
    has_memory.then_some([b"/sys/fs/cgroup/memory", group, b"/memory.limit_in_bytes\0"])
}

/// Returns `None` if the file is missing, or holds something else, such as `max`.
fn read_number(
    parts: [&[u8]; 3],
    read: &mut impl FnMut(&CStr, &mut [u8]) -> Option<usize>,
) -> Option<usize> {
    let (mut path, mut end) = ([0; MAX_PATH_BYTES], 0);
    for part in parts {
        path.get_mut(end..end + part.len())?.copy_from_slice(part);
        end += part.len();
    }
    let mut text = [0; 32];
    let length = read(CStr::from_bytes_until_nul(&path).ok()?, &mut text)?;
    let digits = text.get(..length)?.trim_ascii_end();
    let append = |number: usize, &digit: &u8| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as usize)
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}
