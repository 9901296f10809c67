//! ECHO: a buffer in front of standard output, which is never lost.

use core::sync::atomic::Ordering::{Relaxed, Release};
use core::sync::atomic::{AtomicUsize, compiler_fence};

use crate::decimal::{self, ROOM};
use crate::system::{self, Stream, WriteError};
use crate::{interrupt, report};

/// The capacity of a pipe.
const CAPACITY: usize = 64 << 10;

static mut BUFFER: [u8; CAPACITY] = [0; CAPACITY];

/// A signal handler may write this much of the buffer at any time, so it covers whole lines only.
static LENGTH: AtomicUsize = AtomicUsize::new(0);

/// The most that may stay in the buffer after a line: nothing, on a terminal.
static MAX_BUFFERED: AtomicUsize = AtomicUsize::new(0);

pub fn prepare() {
    if !system::is_terminal(Stream::Output) {
        MAX_BUFFERED.store(CAPACITY - ROOM, Relaxed);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn aps_echo(number: i64) {
    short_line(|text| decimal::signed(number, text));
}

#[unsafe(no_mangle)]
extern "C" fn aps_echo_function() {
    long_line(b"<fn>\n");
}

#[inline(always)]
fn short_line(write: impl FnOnce(&mut [u8; ROOM]) -> usize) {
    let start = LENGTH.load(Relaxed);
    // SAFETY: `MAX_BUFFERED` leaves this room, and a signal handler reads only what is before it.
    let text = unsafe { &mut *(&raw mut BUFFER).cast::<u8>().add(start).cast() };
    let length = write(text);
    text[length] = b'\n';
    set_length(start + length + 1);
}

/// Echoes a text of any length, which includes its line end.
pub fn long_line(line: &[u8]) {
    if LENGTH.load(Relaxed) + line.len() > CAPACITY {
        flush();
    }
    if line.len() > CAPACITY {
        return interrupt::postpone_during(|| write_out(line));
    }
    let start = LENGTH.load(Relaxed);
    // SAFETY: The line fits, and a signal handler reads only what is before it.
    unsafe {
        (&raw mut BUFFER)
            .cast::<u8>()
            .add(start)
            .copy_from_nonoverlapping(line.as_ptr(), line.len())
    };
    set_length(start + line.len());
}

#[inline(always)]
fn set_length(length: usize) {
    compiler_fence(Release);
    LENGTH.store(length, Relaxed);
    if length > MAX_BUFFERED.load(Relaxed) {
        flush();
    }
}

#[cold]
#[inline(never)]
pub fn flush() {
    interrupt::postpone_during(|| {
        // SAFETY: That much of the buffer is filled, and nothing changes it meanwhile.
        write_out(unsafe {
            core::slice::from_raw_parts((&raw const BUFFER).cast(), LENGTH.load(Relaxed))
        });
        LENGTH.store(0, Relaxed);
    });
}

fn write_out(bytes: &[u8]) {
    write_all(Stream::Output, bytes).unwrap_or_else(|error| report::unwritable_output(error));
}

pub fn write_all(stream: Stream, mut bytes: &[u8]) -> Result<(), WriteError> {
    while !bytes.is_empty() {
        match system::write(stream, bytes)? {
            0 => interrupt::stop_if_asked_twice(),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}
