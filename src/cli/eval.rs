//! `apsc eval`: run a program in the reference interpreter.

use std::io;
use std::path::PathBuf;

use clap::ValueHint;

use super::failure::{Failure, Outcome};
use super::flags::{Flags, OneSemantics};
use crate::eval::{self, Limits, Stop};
use crate::front::Program;
use crate::settings::Settings;
use crate::source::Source;

#[derive(clap::Args)]
pub struct Args {
    /// The program to run, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Outcome {
    let source = args.flags.read(&args.file)?;
    let settings = args.flags.settings(args.semantics.semantics);
    let program = args.flags.accept(&source, settings)?;
    interpret(&source, &program, settings)
}

/// Runs a program to its end, as its executable would.
pub fn interpret(source: &Source, program: &Program, settings: Settings) -> Outcome {
    match eval::run(source, program, settings, Limits::default(), &mut io::stdout().lock()) {
        Ok(()) | Err(Stop::OutsideCourse) => Ok(()),
        Err(Stop::Fault { report, .. }) => Err(Failure::Fault(report)),
        Err(Stop::Output(cause)) => Err(Failure::stdout(cause)),
    }
}
