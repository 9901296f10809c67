//! `apsc run`: compile a program for this machine and run it.

use std::convert::Infallible;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use clap::ValueHint;

use super::compile::CodeFlags;
use super::failure::{self, Outcome};
use super::flags::{Flags, OneSemantics};
use crate::compiler;
use crate::compiler::target::Target;
use crate::host::executable::Executable;

#[derive(clap::Args)]
pub struct Args {
    /// The program to run, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Outcome {
    let source = args.flags.read(&args.file)?;
    let settings = args.flags.settings(args.semantics.semantics);
    let program = args.flags.accept(&source, settings)?;
    let obstacle = match Target::host() {
        Some(host) => {
            let options = args.code.options(settings, host)?;
            let Err(cause) = become_program(&compiler::compile(&source, &program, &options)?.bytes);
            format!("the executable cannot start here ({})", failure::plain_cause(&cause))
        }
        None => "this machine is not among `apsc targets`".into(),
    };
    failure::tell(&format!("note: {obstacle}, so the program is interpreted\n"));
    super::eval::interpret(&source, &program, settings)
}

/// The program takes this process's place, so that signals and the exit status are its own.
fn become_program(bytes: &[u8]) -> io::Result<Infallible> {
    let executable = Executable::new(bytes)?;
    Err(Command::new(executable.path()).exec())
}
