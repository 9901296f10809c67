//! `apsc eval`: run a program in the reference interpreter.

mod echoes;

use std::io::Write;
use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{ValueEnum, ValueHint};

use super::failure::{Failure, Outcome};
use super::flags::{Flags, LANGUAGE};
use super::output;
use crate::front::Program;
use crate::host::{guard, memory};
use crate::internal::InternalError;
use crate::semantics::eval::{self, DEFAULT_STEPS, Limits, Resources, Stop};
use crate::settings::{Semantics, Settings};
use crate::text::source::Source;
use echoes::Echoes;

const EXAMPLES: &str = "\
Examples:
  apsc eval prog.aps                   Run a program by the rules of the course
  apsc eval --semantics all term.fun   Compare the four semantics of Fun";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program to run, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Stop after this many steps [default: 10000000 for Exp and Fun, no limit for APS]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// How Exp and Fun bind and evaluate names
    #[arg(long, default_value = "eager-static", help_heading = LANGUAGE)]
    semantics: Choice,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy)]
enum Choice {
    One(Semantics),
    All,
}

impl ValueEnum for Choice {
    fn value_variants<'a>() -> &'a [Self] {
        const EACH: [Semantics; 4] = Semantics::ALL;
        &[Self::One(EACH[0]), Self::One(EACH[1]), Self::One(EACH[2]), Self::One(EACH[3]), Self::All]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::One(semantics) => semantics.to_possible_value(),
            Self::All => Some(PossibleValue::new("all").help("Each of the four, to compare them")),
        }
    }
}

pub fn run(args: Args) -> Outcome {
    let source = args.flags.read(&args.file)?;
    let settings = args.flags.settings(match args.semantics {
        Choice::One(semantics) => semantics,
        Choice::All => Semantics::default(),
    });
    let program = args.flags.accept(&source, settings)?;
    let is_fun = matches!(program, Program::Fun(_));
    let limits = limits(args.steps.or(is_fun.then_some(DEFAULT_STEPS)));
    match args.semantics {
        Choice::One(_) => interpret_within(limits, &source, &program, settings),
        Choice::All if is_fun => compare_semantics(limits, &source, &program, settings),
        Choice::All => {
            Err(Failure::Usage("`--semantics all` is for Exp and Fun; APS has only one".into()))
        }
    }
}

/// Runs a program to its end, as its executable would.
pub fn interpret(source: &Source, program: &Program, settings: Settings) -> Outcome {
    interpret_within(limits(None), source, program, settings)
}

/// That many steps, and all the memory and stack that this machine gives.
pub fn limits(steps: Option<u64>) -> Limits {
    let resources = Resources::of_host(memory::is_available, guard::with_stack);
    Limits { steps, course_only: false, resources }
}

fn interpret_within(
    limits: Limits,
    source: &Source,
    program: &Program,
    settings: Settings,
) -> Outcome {
    let mut echoes = Echoes::new().map_err(Failure::stdout)?;
    let outcome = eval::run(program, settings, limits, &mut echoes);
    echoes.flush().map_err(Failure::stdout)?;
    outcome.map_err(|stop| failure(stop, source))
}

/// Prints a line for each semantics. Here a run-time error is a result like any other.
fn compare_semantics(
    limits: Limits,
    source: &Source,
    program: &Program,
    settings: Settings,
) -> Outcome {
    for semantics in Semantics::ALL {
        let mut line = format!("{semantics:15}").into_bytes();
        match eval::run(program, Settings { semantics, ..settings }, limits, &mut line) {
            Err(Stop::Error(error)) => line.extend(error.report(source).as_bytes()),
            outcome => outcome.map_err(|stop| failure(stop, source))?,
        }
        output::print(line)?;
    }
    Ok(())
}

pub fn failure(stop: Stop, source: &Source) -> Failure {
    match stop {
        Stop::Error(error) => Failure::Fault(error.report(source)),
        Stop::Output(cause) => Failure::stdout(cause),
        Stop::Interrupted => Failure::Interrupted,
        Stop::OutsideCourse => InternalError::new("the run was held to the course").into(),
    }
}
