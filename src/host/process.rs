//! Running a command that may hang, flood its output or leave children behind.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use wait_timeout::ChildExt;

/// What a run of a program shows to the outside.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub ending: Ending,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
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
const PATIENCE: Duration = Duration::from_millis(50);

/// Fails with [`io::ErrorKind::Interrupted`] after Ctrl-C.
pub fn run(command: &mut Command, limits: Limits<'_>) -> io::Result<Behaviour> {
    check_interruption(limits)?;
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    let mut child = command.spawn()?;
    let behaviour = watch(&mut child, limits);
    // This fails when the command has ended and left nothing running, which is the usual case.
    let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    child.wait()?;
    behaviour
}

fn watch(child: &mut Child, limits: Limits<'_>) -> io::Result<Behaviour> {
    let start = Instant::now();
    let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
    let mut streams = pipes.map(|pipe| Stream { pipe: pipe.map(File::from), bytes: Vec::new() });
    let ending = loop {
        check_interruption(limits)?;
        let status = if streams.iter().all(|stream| stream.pipe.is_none()) {
            child.wait_timeout(PATIENCE)?
        } else {
            // A pipe may stay open after the command has ended, in a child that it left behind.
            let status = child.try_wait()?;
            if read_some(&mut streams)? { None } else { status }
        };
        if let Some(status) = status {
            let signal = || Ending::Signal(status.signal().unwrap_or_default());
            break status.code().map_or_else(signal, Ending::Exit);
        } else if streams.iter().any(|stream| stream.bytes.len() > limits.output_bytes) {
            break Ending::Flood;
        } else if start.elapsed() > limits.time {
            break Ending::Hang;
        }
    };
    let [stdout, stderr] = streams.map(|stream| stream.bytes);
    Ok(Behaviour { stdout, stderr, ending })
}

fn check_interruption(limits: Limits<'_>) -> io::Result<()> {
    if limits.interrupted.load(Ordering::Relaxed) {
        Err(io::ErrorKind::Interrupted.into())
    } else {
        Ok(())
    }
}

struct Stream {
    /// `None` once it is closed.
    pipe: Option<File>,
    bytes: Vec<u8>,
}

/// Waits a moment for either stream, and tells whether there may be more to read.
fn read_some(streams: &mut [Stream]) -> io::Result<bool> {
    let pipes = streams.iter().filter_map(|stream| stream.pipe.as_ref());
    let mut waiting: Vec<_> = pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    let patience = Timespec::try_from(PATIENCE).map_err(io::Error::other)?;
    match poll(&mut waiting, Some(&patience)) {
        Err(rustix::io::Errno::INTR) => return Ok(true),
        result => result?,
    };
    let ready: Vec<bool> = waiting.iter().map(|pipe| !pipe.revents().is_empty()).collect();
    let open = streams.iter_mut().filter(|stream| stream.pipe.is_some());
    let mut buffer = [0; 16 << 10];
    for (stream, _) in open.zip(&ready).filter(|(_, ready)| **ready) {
        match stream.pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer))? {
            0 => stream.pipe = None,
            count => stream.bytes.extend(&buffer[..count]),
        }
    }
    Ok(ready.contains(&true))
}
