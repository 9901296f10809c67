//! The command line: arguments, files and exit statuses.

mod commands;
#[path = "../support/mod.rs"]
mod support;
