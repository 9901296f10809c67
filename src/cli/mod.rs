//! Arguments, files, processes and exit statuses: apsc's only input and output.

use std::process::ExitCode;

/// Runs the `apsc` command on the process's arguments.
pub fn main() -> ExitCode {
    unimplemented!()
}
