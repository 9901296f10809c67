//! What apsc itself says of a program: the side of a comparison that is taken to be right.

use std::io::{self, Write};

use crate::fault::{self, Fault};
use crate::front::aps::syntax;
use crate::front::{self, Program};
use crate::host::process::{Behaviour, Ending};
use crate::semantics::eval::{self, Limits, Stop};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Source;

/// With `course_only`, a run stops where implementations of the course may rightly differ.
#[allow(clippy::needless_update, reason = "the other limits keep their defaults")]
pub fn limits(steps: u64, course_only: bool) -> Limits {
    Limits { steps: Some(steps), course_only, ..Limits::default() }
}

/// Runs the interpreter, or returns the reason why its result cannot be compared.
pub fn interpret(
    source: &Source,
    program: &Program,
    settings: Settings,
    limits: Limits,
) -> Result<(Behaviour, Option<Fault>), &'static str> {
    let course_only = limits.course_only;
    let mut stdout = BoundedOutput(Vec::new());
    let (ending, stderr, fault) = match eval::run(program, settings, limits, &mut stdout) {
        Ok(()) => (Ending::Exit(0), String::new(), None),
        Err(Stop::Error(error)) if error.fault == Fault::StepLimit => {
            return Err("it runs past `--steps`");
        }
        Err(Stop::Error(_)) if course_only => return Err("it ends in a run-time error"),
        Err(Stop::Error(error)) => {
            (Ending::Exit(fault::EXIT_STATUS.into()), error.report(source), Some(error.fault))
        }
        Err(Stop::Output(_)) => return Err("it prints too much"),
        Err(_) => return Err("it reads an unset cell or goes past 30 bits"),
    };
    Ok((Behaviour { stdout: stdout.0, stderr: stderr.into(), ending }, fault))
}

struct BoundedOutput(Vec<u8>);

impl Write for BoundedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MAX_BYTES: usize = 128 << 20;
        if self.0.len() > MAX_BYTES {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub enum Typing {
    WellTyped,
    BreaksOneRule(Diagnostic),
    /// It has several errors, or is not even a program of the level. This is the first error.
    Refused(Diagnostic),
}

pub fn typing(source: &Source, settings: Settings) -> Typing {
    let errors = |settings| {
        let diagnostics = front::analyse(source, settings).diagnostics;
        diagnostics.into_iter().filter(Diagnostic::is_error)
    };
    let mut found = errors(settings);
    let Some(first) = found.next() else { return Typing::WellTyped };
    // What only the level refuses breaks no typing rule.
    let is_type_error = || {
        syntax::parse(source).is_ok() && errors(Settings { level: None, ..settings }).count() == 1
    };
    if found.next().is_none() && is_type_error() {
        Typing::BreaksOneRule(first)
    } else {
        Typing::Refused(first)
    }
}
