//! What apsc itself says of a program: the side of a comparison that is taken to be right.

use std::io::{self, Write};

use crate::fault::{self, Fault};
use crate::front::aps::syntax;
use crate::front::{self, Program};
use crate::host::process::{Behaviour, Ending};
use crate::host::{guard, memory};
use crate::semantics::eval::{self, Limits, Stop};
use crate::settings::{Edition, Level, Settings};
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Source;

/// With `course_only`, a run stops where implementations of the course may rightly differ.
pub fn limits(steps: u64, course_only: bool) -> Limits {
    let resources = eval::Resources::of_host(memory::is_available, guard::with_stack);
    Limits { steps: Some(steps), course_only, resources }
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
    if course_only && matches!(program, Program::Fun(_)) && !is_small_number(&stdout.0) {
        return Err("its value is a function or goes past 30 bits");
    }
    Ok((Behaviour { stdout: stdout.0, stderr: stderr.into(), ending }, fault))
}

fn is_small_number(output: &[u8]) -> bool {
    String::from_utf8_lossy(output).trim().parse::<u32>().is_ok_and(|number| number < 1 << 30)
}

/// Whether a program would do something else if `and` and `or` always evaluated both operands.
pub fn depends_on_short_circuit(program: &Program, settings: Settings) -> bool {
    const MAX_STEPS: u64 = 1_000_000;
    let [strict, short_circuit] = [Edition::Y2019, Edition::Y2022].map(|edition| {
        let (settings, mut stdout) = (Settings { edition: Some(edition), ..settings }, Vec::new());
        let is_complete =
            eval::run(program, settings, limits(MAX_STEPS, true), &mut stdout).is_ok();
        (is_complete, stdout)
    });
    strict != short_circuit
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

/// Whether the course's rules can be read as accepting what this error refuses. The rule SET of
/// APS1 types a `SET` on any name.
pub fn is_disputed(error: &Diagnostic, settings: Settings) -> bool {
    error.code == Code::NotAVariable && settings.level == Some(Level::Aps1)
}

pub fn typing(source: &Source, settings: Settings) -> Typing {
    let errors = |settings| {
        let diagnostics = front::verdict(source, settings).diagnostics;
        diagnostics.into_iter().filter(Diagnostic::is_error)
    };
    let mut found = errors(settings);
    let Some(first) = found.next() else { return Typing::WellTyped };
    // What only the level or the edition refuses breaks no typing rule.
    let is_type_error = || {
        syntax::parse(source).is_ok()
            && errors(Settings { level: None, edition: None, ..settings }).count() == 1
    };
    if found.next().is_none() && is_type_error() {
        Typing::BreaksOneRule(first)
    } else {
        Typing::Refused(first)
    }
}
