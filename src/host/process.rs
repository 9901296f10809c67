//! Running a command that may hang, flood its output or leave children behind.

use std::io;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::system::process::Tree;

/// What a run of a program shows to the outside.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
    #[cfg_attr(windows, allow(dead_code, reason = "Windows has no signals"))]
    Signal(i32),
    Hang,
    Flood,
    /// It never started, because the compiler failed.
    NotCompiled,
}

/// When to stop a command that has not ended.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub time: Duration,
    /// On each of its two streams.
    pub output_bytes: usize,
    /// Set when the user presses Ctrl-C.
    pub interrupted: &'a AtomicBool,
}

/// How often a silent command is checked for Ctrl-C and for its deadline.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs a command, then ends every process that it started. It fails with
/// [`io::ErrorKind::Interrupted`] after Ctrl-C.
pub fn run(command: &mut Command, limits: Limits<'_>) -> io::Result<Behaviour> {
    check_interruption(limits)?;
    let mut tree = Tree::spawn(command)?;
    let start = Instant::now();
    let mut output = [Vec::new(), Vec::new()];
    let ending = loop {
        let ending = tree.poll(&mut output, POLL_INTERVAL)?;
        check_interruption(limits)?;
        if let Some(ending) = ending {
            break ending;
        } else if output.iter().any(|bytes| bytes.len() > limits.output_bytes) {
            break Ending::Flood;
        } else if start.elapsed() > limits.time {
            break Ending::Hang;
        }
    };
    let [stdout, stderr] = output;
    Ok(Behaviour { stdout, stderr, ending })
}

fn check_interruption(limits: Limits<'_>) -> io::Result<()> {
    let is_interrupted = limits.interrupted.load(Ordering::Relaxed);
    if is_interrupted { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
}
