//! The command line: arguments, files and exit statuses.

#[cfg(unix)]
mod commands;
mod habits;
mod hosts;
#[cfg(target_os = "linux")]
mod strain;
#[path = "../support/mod.rs"]
mod support;
