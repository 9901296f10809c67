//! `apsc targets`: the machines that apsc compiles for, and what each was tested on.

use std::io::{self, IsTerminal};

use crate::cli::failure::{self, Outcome};
use crate::cli::output;
use crate::compiler::target::Target;

/// Scripts read one triple per line, so only a terminal gets more on standard output. For any other
/// reader, the table goes to standard error.
pub fn run() -> Outcome {
    if io::stdout().is_terminal() {
        return output::print(table());
    }
    let lines = Target::ALL.iter().map(|target| format!("{}\n", target.triple()));
    output::print(lines.collect::<String>())?;
    failure::tell(&table());
    Ok(())
}

fn table() -> String {
    let width = Target::ALL.iter().map(|target| target.triple().len()).max().unwrap_or(0);
    let row = |target: &Target| format!("{:width$}  {}\n", target.triple(), target.tested_on());
    Target::ALL.iter().map(row).collect()
}
