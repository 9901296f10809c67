//! The signals that ask apsc to stop. Executables respect the same ones.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::{flag, low_level};
use wait_timeout::ChildExt;

use crate::host::hooks;
use crate::host::process::Ending;

/// How long a request to stop waits for the last work, whose reader may have stopped reading.
const GRACE: Duration = Duration::from_secs(5);

/// The first request to stop sets the flag. A second one ends the process at once.
pub fn set_on_stop(stop: &Arc<AtomicBool>) {
    for signal in requests_to_stop() {
        // If this fails, the signal just keeps its usual effect.
        let _ = flag::register_conditional_default(signal, Arc::clone(stop))
            .and_then(|_| flag::register(signal, Arc::clone(stop)));
    }
}

/// Ctrl-C sets the flag, and no longer ends the process.
pub fn set_on_ctrl_c(pressed: &Arc<AtomicBool>) -> io::Result<()> {
    flag::register(SIGINT, Arc::clone(pressed)).map(drop)
}

/// On a request to stop, does `last_work` on another thread, then ends the process as the signal
/// would have. A signal handler may not take a lock, so it only wakes that thread.
pub fn before_stopping(last_work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let small_thread = || thread::Builder::new().stack_size(128 << 10);
    let (mut reader, writer) = io::pipe()?;
    let received = last_request()?;
    small_thread().spawn(move || {
        if reader.read_exact(&mut [0]).is_ok() {
            let signal = received.load(Ordering::SeqCst) as i32;
            let _ = small_thread().spawn(move || {
                thread::sleep(GRACE);
                die_of(signal);
            });
            last_work();
            die_of(signal);
        }
    })?;
    requests_to_stop()
        .try_for_each(|signal| low_level::pipe::register(signal, writer.try_clone()?).map(drop))
}

/// Runs a command that takes the requests to stop in this process's place.
pub fn run_in_foreground(command: &mut Command) -> io::Result<ExitStatus> {
    let received = last_request()?;
    let mut child = command.spawn()?;
    loop {
        // A terminal signals both processes, so the child first gets a moment to end by itself.
        let signal = received.swap(0, Ordering::SeqCst);
        match child.wait_timeout(Duration::from_millis(100))? {
            Some(status) => return Ok(status),
            None => forward(signal as i32, &child)?,
        }
    }
}

/// Whether a process ended like this because it was asked to stop.
pub fn was_stopped(ending: Ending) -> bool {
    matches!(ending, Ending::Signal(signal) if REQUESTS_TO_STOP.contains(&signal))
}

/// Ends this process as another one ended.
pub fn end_like(ending: Ending) -> ! {
    if let Ending::Signal(signal) = ending {
        die_of(signal);
    }
    std::process::exit(if let Ending::Exit(status) = ending { status } else { 1 })
}

/// Makes a write past `ulimit -f` fail like any other, where it would end the process.
pub fn survive_large_writes() {
    let _ = flag::register(SIGXFSZ, Arc::default());
}

const REQUESTS_TO_STOP: [i32; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];

/// Leaves out those that the parent chose to ignore, as `nohup` does.
fn requests_to_stop() -> impl Iterator<Item = i32> {
    REQUESTS_TO_STOP.into_iter().filter(|&signal| !hooks::is_ignored(signal))
}

/// From now on, a request to stop only leaves its number here.
fn last_request() -> io::Result<Arc<AtomicUsize>> {
    let received = Arc::default();
    for signal in requests_to_stop() {
        flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
    }
    Ok(received)
}

fn forward(signal: i32, child: &Child) -> io::Result<()> {
    let Some(signal) = Signal::from_named_raw(signal) else { return Ok(()) };
    Ok(kill_process(Pid::from_child(child), signal)?)
}

fn die_of(signal: i32) {
    let _ = low_level::emulate_default_handler(signal);
}
