//! The line that a long run keeps up to date on a terminal.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use crate::cli::failure::tell;

/// Goes back to the start of the line, and erases it.
const ERASE: &str = "\r\x1b[K";
const REFRESH: Duration = Duration::from_millis(200);
/// A wait this long is worth a note, even in a log: the compiler itself may be stuck.
const LONG_WAIT: Duration = Duration::from_secs(60);

pub struct ProgressLine {
    total: u64,
    start: Instant,
    /// When it was last drawn, if there is a terminal to draw on.
    drawn: Option<Instant>,
    is_shown: bool,
    /// The last trial whose long wait has been noted.
    noted: Option<u64>,
}

impl ProgressLine {
    pub fn new(total: u64) -> Self {
        let start = Instant::now();
        let drawn = io::stderr().is_terminal().then_some(start);
        Self { total, start, drawn, is_shown: false, noted: None }
    }

    pub fn advance(&mut self, done: u64) {
        if self.drawn.is_some_and(|drawn| drawn.elapsed() >= REFRESH) {
            let pace = self.start.elapsed().as_secs_f64() / done.max(1) as f64;
            let left = (pace * (self.total - done) as f64) as u64;
            let total = self.total;
            tell(&format!(
                "{ERASE}{done} of {total} programs, {}:{:02} left",
                left / 60,
                left % 60
            ));
            (self.drawn, self.is_shown) = (Some(Instant::now()), true);
        }
    }

    pub fn waiting(&mut self, number: u64, program: &str, time: Duration) {
        if time >= LONG_WAIT && self.noted.replace(number) != Some(number) {
            self.clear();
            tell(&format!("note: still working on {program}\n"));
        }
        self.advance(number);
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            tell(ERASE);
        }
    }
}
