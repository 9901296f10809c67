//! What is under test, and how to run it on a program.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::Stdio;

use super::habits::{OutputFormat, VerdictFormat};
use super::{Obstacle, Plan};
use crate::compiler::Cpu;
use crate::compiler::target::Target;
use crate::host::process::{self, Behaviour, Limits};
use crate::host::shell;
use crate::testing::launch;
use crate::text::source::Source;

#[derive(Clone)]
pub enum Subject {
    Compiler { target: Target, optimise: bool, cpu: Cpu },
    Evaluator(UserCommand, OutputFormat),
    Typer(UserCommand, VerdictFormat),
}

/// A line of shell, in which `{}` stands for a program's path.
#[derive(Clone)]
pub struct UserCommand {
    line: String,
    /// Whether each program is put on one line first, for a lexer that cannot skip line breaks.
    joins_lines: bool,
}

impl Subject {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Compiler { optimise: true, .. } => "compiled",
            Self::Compiler { optimise: false, .. } => "compiled with -O0",
            Self::Evaluator(..) => "your evaluator",
            Self::Typer(..) => "your checker",
        }
    }

    pub fn command(&self) -> Option<&UserCommand> {
        match self {
            Self::Compiler { .. } => None,
            Self::Evaluator(command, _) | Self::Typer(command, _) => Some(command),
        }
    }

    pub fn join_lines(&mut self) {
        if let Self::Evaluator(command, _) | Self::Typer(command, _) = self {
            command.joins_lines = true;
        }
    }
}

/// Runs a compiled program, under an emulator if it is for another machine.
pub fn run_executable(
    bytes: &[u8],
    target: Target,
    expected_bytes: usize,
    plan: &Plan,
) -> Result<Behaviour, Obstacle> {
    let behaviour = launch::run(bytes, target, limits(expected_bytes, plan));
    behaviour.map_err(|cause| obstacle(launch::description(target), cause))
}

impl UserCommand {
    pub fn new(line: &str) -> Self {
        Self { line: line.into(), joins_lines: false }
    }

    /// The text that the command is given for a program.
    pub fn text_for(&self, source: &Source) -> String {
        if self.joins_lines { on_one_line(source.text()) } else { source.text().into() }
    }

    pub fn run(
        &self,
        source: &Source,
        expected_bytes: usize,
        plan: &Plan,
    ) -> Result<Behaviour, Obstacle> {
        let behaviour = self.run_on_copy(source, expected_bytes, plan);
        behaviour.map_err(|cause| obstacle(format!("`{}`", self.line), cause))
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
        fs::write(&path, self.text_for(source))?;
        let stdin =
            if self.line.contains("{}") { Stdio::null() } else { File::open(&path)?.into() };
        let mut command = shell::command(&self.line, &path);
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

/// The same tokens, with one space where a line ended.
pub fn on_one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(" ") + "\n"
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
