//! `apsc check`: syntax and types only.

use std::path::PathBuf;

use clap::ValueHint;

use super::failure::{self, Failure, Outcome};
use super::flags::{Flags, OneSemantics};
use crate::front;

#[derive(clap::Args)]
pub struct Args {
    /// The programs to check, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Outcome {
    let settings = args.flags.settings(args.semantics.semantics);
    failure::for_each(&args.files, |file| {
        let source = args.flags.read(file)?;
        let analysis = front::analyse(&source, settings);
        args.flags.messages.report_as_result(&source, &analysis.diagnostics)?;
        analysis.program.map(drop).ok_or(Failure::Refused)
    })
}
