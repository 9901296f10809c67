//! Standard output for an interpreted program: buffered, and yet not lost to Ctrl-C.
//!
//! A signal handler may not take a lock, so it only wakes a thread. That thread writes the buffer
//! out, then lets the signal end the process as it would have.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use signal_hook::{flag, low_level};

use crate::cli::signals;

const BUFFER_BYTES: usize = 64 << 10;

/// How long a signal waits for a reader that has stopped reading.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Echoes(Arc<Mutex<BufWriter<File>>>);

impl Echoes {
    pub fn new() -> io::Result<Self> {
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        // With no buffer every line is written at once: right for a terminal, and safe otherwise.
        let echoes = Self(Arc::new(Mutex::new(BufWriter::with_capacity(0, stdout.try_clone()?))));
        if !stdout.is_terminal() && echoes.clone().flush_on_signals().is_ok() {
            *echoes.lock() = BufWriter::with_capacity(BUFFER_BYTES, stdout);
        }
        Ok(echoes)
    }

    fn flush_on_signals(self) -> io::Result<()> {
        let (mut alarm, bell) = io::pipe()?;
        let received = Arc::new(AtomicUsize::new(0));
        let signal = Arc::clone(&received);
        helper().spawn(move || {
            if alarm.read_exact(&mut [0]).is_ok() {
                self.flush_and_die(signal.load(Ordering::SeqCst) as i32);
            }
        })?;
        for signal in signals::requests_to_stop() {
            flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
            low_level::pipe::register(signal, bell.try_clone()?)?;
        }
        Ok(())
    }

    /// The process is ending, so there is no one to tell of an error.
    fn flush_and_die(&self, signal: i32) {
        let die = move || drop(low_level::emulate_default_handler(signal));
        let _ = helper().spawn(move || {
            thread::sleep(PATIENCE);
            die();
        });
        // The lock is kept, so that the program echoes nothing more.
        let mut buffer = self.lock();
        let _ = buffer.flush();
        die();
    }

    fn lock(&self) -> MutexGuard<'_, BufWriter<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn helper() -> thread::Builder {
    thread::Builder::new().stack_size(128 << 10)
}

impl Write for Echoes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
    }
}
