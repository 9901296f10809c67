//! Ctrl-C and Ctrl-Break, which ask apsc to stop. Executables respect the same ones.

use std::process::{self, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGBREAK, SIGINT};
use signal_hook::flag;

use crate::host::process::Ending;

const REQUESTS_TO_STOP: [i32; 2] = [SIGINT, SIGBREAK];

/// `STATUS_CONTROL_C_EXIT`, the status of a process that Ctrl-C has ended.
const STOPPED: i32 = 0xC000_013A_u32 as i32;

/// The first request to stop sets the flag. A second one ends the process at once.
pub fn set_on_stop(stop: &Arc<AtomicBool>) {
    // If this fails, the key just keeps its usual effect.
    let _ = try_set_on_stop(stop);
}

/// Ctrl-C sets the flag, and no longer ends the process.
pub fn set_on_ctrl_c(pressed: &Arc<AtomicBool>) -> io::Result<()> {
    flag::register(SIGINT, Arc::clone(pressed)).map(drop)
}

/// On a request to stop, does `last_work` on another thread, then ends the process.
pub fn before_stopping(last_work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let stop = Arc::new(AtomicBool::new(false));
    let is_stopping = Arc::clone(&stop);
    thread::Builder::new().spawn(move || {
        while !is_stopping.load(Ordering::SeqCst) {
            thread::sleep(Duration::from_millis(20));
        }
        last_work();
        process::exit(STOPPED);
    })?;
    try_set_on_stop(&stop)
}

/// Runs a command that takes the requests to stop in this process's place. The console sends them
/// to both processes.
pub fn run_in_foreground(command: &mut Command) -> io::Result<ExitStatus> {
    for signal in REQUESTS_TO_STOP {
        flag::register(signal, Arc::default())?;
    }
    command.status()
}

/// Whether a process ended like this because it was asked to stop.
pub fn was_stopped(ending: Ending) -> bool {
    // The second is the status that `taskkill /F` and the Task Manager give.
    matches!(ending, Ending::Exit(STOPPED | 1))
}

/// Ends this process as another one ended.
pub fn end_like(ending: Ending) -> ! {
    process::exit(if let Ending::Exit(status) = ending { status } else { 1 })
}

/// Here, a write that is too large always fails like any other.
pub fn survive_large_writes() {}

fn try_set_on_stop(stop: &Arc<AtomicBool>) -> io::Result<()> {
    REQUESTS_TO_STOP.into_iter().try_for_each(|signal| {
        flag::register_conditional_shutdown(signal, STOPPED, Arc::clone(stop))?;
        flag::register(signal, Arc::clone(stop)).map(drop)
    })
}
