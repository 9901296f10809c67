//! `apsc run`: compile a program for this machine and run it.

use std::convert::Infallible;
use std::io;
use std::process::{Command, Stdio};

use super::compile::CodeFlags;
use super::eval;
use crate::cli::failure::{self, Outcome};
use crate::cli::flags::{CpuChoice, Flags, OneSemantics};
use crate::cli::subject::{Accepted, Subject};
use crate::compiler;
use crate::compiler::target::Target;
use crate::host::executable::Executable;
use crate::host::process::Ending;
use crate::host::signals;
use crate::settings::Settings;
use crate::text::source::Source;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Outcome {
    let source = args.subject.read(&args.flags)?;
    let settings = args.flags.settings(args.semantics.semantics);
    let program = match args.subject.accept(&source, &args.flags, settings)? {
        Accepted::Program(program) => program,
        // Compiled code can print only integers.
        Accepted::Value(expression, ty) => {
            return eval::print_value(eval::limits(None), &source, &expression, &ty, settings);
        }
    };
    let obstacle = match Target::host() {
        Some(host) => {
            let options = args.code.options(settings, host, CpuChoice::Native)?;
            let compiled = compiler::compile(&source, &program, &options)?;
            let Err(cause) = run_executable(&compiled.bytes, host);
            format!("the executable cannot start here ({})", failure::plain_cause(&cause))
        }
        None => "this machine is not among `apsc targets`".into(),
    };
    failure::tell(&format!("note: {obstacle}, so the program is interpreted\n"));
    eval::interpret(&source, &program, settings)
}

/// Runs the program, and ends this process as the program ended.
fn run_executable(bytes: &[u8], host: Target) -> io::Result<Infallible> {
    let ending = Executable::new(bytes)?.run()?;
    // macOS and Windows refuse some files only once the process exists, which looks like a crash.
    let is_usual = matches!(ending, Ending::Exit(0 | 2 | 3 | 70)) || signals::was_stopped(ending);
    if !is_usual && !executables_start(host) {
        return Err(io::Error::other("the system ends it before it runs"));
    }
    signals::end_like(ending)
}

fn executables_start(host: Target) -> bool {
    let source = Source::new("probe.aps", "[ ECHO 0 ]");
    let Ok(bytes) = crate::compile(&source, Settings::default(), host) else { return false };
    let status = |probe: Executable| {
        Command::new(probe.path()).stdout(Stdio::null()).stderr(Stdio::null()).status()
    };
    Executable::new(&bytes).and_then(status).is_ok_and(|status| status.success())
}
