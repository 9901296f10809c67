//! Standard output for an interpreted program: buffered, and yet not lost to Ctrl-C.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::host::{signals, streams};

const BUFFER_BYTES: usize = 64 << 10;

type Buffer = BufWriter<Box<dyn Write + Send>>;

#[derive(Clone)]
pub struct Echoes(Arc<Mutex<Buffer>>);

impl Echoes {
    pub fn new() -> io::Result<Self> {
        // With no buffer every line is written at once: right for a terminal, and safe otherwise.
        let echoes = Self(Arc::new(Mutex::new(buffer(0)?)));
        let shared = echoes.clone();
        if !io::stdout().is_terminal() && signals::before_stopping(move || shared.close()).is_ok() {
            *echoes.lock() = buffer(BUFFER_BYTES)?;
        }
        Ok(echoes)
    }

    /// The process is ending, so there is no one to tell of an error.
    fn close(&self) {
        let mut buffer = self.lock();
        let _ = buffer.flush();
        // The lock is kept, so that the program echoes nothing more.
        std::mem::forget(buffer);
    }

    fn lock(&self) -> MutexGuard<'_, Buffer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn buffer(bytes: usize) -> io::Result<Buffer> {
    Ok(BufWriter::with_capacity(bytes, Box::new(streams::stdout()?)))
}

impl Write for Echoes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
    }
}
