//! `apsc completions`: the script that teaches a shell to complete apsc's arguments.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::cli::failure::Outcome;
use crate::cli::output;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "apsc", &mut script);
    output::print(script)
}
