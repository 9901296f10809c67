//! The signals that ask apsc to stop. Executables heed the same ones.

use std::fs;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

/// Leaves out those that the parent chose to ignore, as `nohup` does.
pub fn requests_to_stop() -> impl Iterator<Item = i32> {
    let ignored = ignored().unwrap_or(0);
    let signals = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU].into_iter();
    signals.filter(move |signal| ignored & (1 << (signal - 1)) == 0)
}

/// A bit for each signal, on Linux. To ask `sigaction` would take `unsafe`.
fn ignored() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
