//! What is under test, and how to run it on a program.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use regex_lite::Regex;

use super::{Obstacle, Plan};
use crate::compiler::target::Target;
use crate::host::executable::Executable;
use crate::host::process::{self, Behaviour, Ending, Limits};
use crate::host::shell;
use crate::text::source::Source;

#[derive(Clone)]
pub enum Subject {
    Compiler { target: Target, optimise: bool },
    Evaluator(UserCommand),
    Typer(UserCommand, TyperVerdict),
}

/// A line of shell, in which `{}` stands for a program's path.
#[derive(Clone)]
pub struct UserCommand(pub String);

/// How to tell what a checker thinks.
#[derive(Clone)]
pub enum TyperVerdict {
    ExitStatus,
    AcceptsIf(Regex),
    RefusesIf(Regex),
}

impl Subject {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Compiler { optimise: true, .. } => "compiled",
            Self::Compiler { optimise: false, .. } => "compiled with -O0",
            Self::Evaluator(_) => "your evaluator",
            Self::Typer(..) => "your checker",
        }
    }
}

/// Runs a compiled program, under qemu-user if it is for another machine.
pub fn run_executable(
    bytes: &[u8],
    target: Target,
    expected_bytes: usize,
    plan: &Plan,
) -> Result<Behaviour, Obstacle> {
    let emulator = (Target::host() != Some(target)).then(|| target.emulator());
    let behaviour = Executable::new(bytes).and_then(|executable| {
        let mut command = Command::new(emulator.map_or(executable.path(), Path::new));
        command.args(emulator.map(|_| executable.path())).stdin(Stdio::null());
        process::run(&mut command, limits(expected_bytes, plan))
    });
    behaviour.map_err(|cause| match emulator {
        Some(emulator) => obstacle(format!("`{emulator}`, which comes with qemu-user"), cause),
        None => obstacle("the compiled program".into(), cause),
    })
}

impl UserCommand {
    pub fn run(
        &self,
        source: &Source,
        expected_bytes: usize,
        plan: &Plan,
    ) -> Result<Behaviour, Obstacle> {
        let behaviour = self.run_on_copy(source, expected_bytes, plan);
        behaviour.map_err(|cause| obstacle(format!("`{}`", self.0), cause))
    }

    fn run_on_copy(
        &self,
        source: &Source,
        expected_bytes: usize,
        plan: &Plan,
    ) -> io::Result<Behaviour> {
        let folder = tempfile::Builder::new().prefix("apsc-").tempdir()?;
        let extension = Path::new(source.name()).extension().unwrap_or("aps".as_ref());
        let path = std::path::absolute(folder.path())?.join("program").with_extension(extension);
        fs::write(&path, source.text())?;
        let stdin = if self.0.contains("{}") { Stdio::null() } else { File::open(&path)?.into() };
        let mut command = shell::command(&self.0, &path);
        let mut behaviour = process::run(command.stdin(stdin), limits(expected_bytes, plan))?;
        for stream in [&mut behaviour.stdout, &mut behaviour.stderr] {
            *stream = without_noise(stream, &path);
        }
        shell::complaint(&behaviour).map_or(Ok(behaviour), |text| Err(io::Error::other(text)))
    }
}

/// Takes out colours and the random part of the program's path, whose digits and letters would
/// otherwise be read as output or as a verdict.
fn without_noise(output: &[u8], program: &Path) -> Vec<u8> {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    let text = String::from_utf8_lossy(output).replace(&*program.to_string_lossy(), &name);
    if text.contains('\x1b') { anstream::adapter::strip_str(&text).to_string() } else { text }
        .into()
}

impl TyperVerdict {
    /// `None` if the checker gave no answer.
    pub fn accepts(&self, behaviour: &Behaviour) -> Option<bool> {
        let Ending::Exit(status) = behaviour.ending else { return None };
        let says = |pattern: &Regex| {
            let streams = [&behaviour.stdout, &behaviour.stderr];
            streams.iter().any(|stream| pattern.is_match(&String::from_utf8_lossy(stream)))
        };
        Some(match self {
            Self::ExitStatus => status == 0,
            Self::AcceptsIf(pattern) => says(pattern),
            Self::RefusesIf(pattern) => !says(pattern),
        })
    }
}

fn limits(expected_bytes: usize, plan: &Plan) -> Limits<'_> {
    const SPARE_BYTES: usize = 4 << 20;
    let output_bytes = 4 * expected_bytes + SPARE_BYTES;
    Limits { time: plan.timeout, output_bytes, interrupted: &plan.interrupted }
}

fn obstacle(what: String, cause: io::Error) -> Obstacle {
    match cause.kind() {
        io::ErrorKind::Interrupted => Obstacle::Interrupted,
        _ => Obstacle::CannotRun(what, cause),
    }
}
