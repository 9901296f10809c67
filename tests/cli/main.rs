//! The command line: arguments, files and exit statuses.

#[cfg(unix)]
mod commands;
mod habits;
mod hosts;
mod repl;
#[cfg(target_os = "linux")]
mod strain;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod terminal;
