//! Arguments, files, processes and exit statuses: apsc's only input and output.
//!
//! `commands` has the subcommands. The other files hold what they share.

mod arguments;
mod commands;
mod failure;
mod flags;
mod input;
mod output;
mod subject;
mod value;

use std::process::ExitCode;

use crate::host::{guard, signals};
use crate::internal::InternalError;

/// Runs the `apsc` command on the process's arguments.
pub fn main() -> ExitCode {
    guard::silence_panics();
    signals::survive_large_writes();
    guard::require_large_stack();
    let run = || arguments::parse()?.map_or(Ok(()), commands::dispatch);
    let outcome = guard::on_large_stack(|| guard::catch_panic(run));
    match outcome.unwrap_or_else(|bug: InternalError| Err(bug.into())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            ExitCode::from(failure.status())
        }
    }
}
