//! `apsc eval`: run a program in the reference interpreter.

mod echoes;

use std::io::{self, Write};

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::cli::failure::{Failure, Outcome};
use crate::cli::flags::{Flags, LANGUAGE};
use crate::cli::subject::{Accepted, Subject};
use crate::cli::{output, value};
use crate::front::aps::check::EntryType;
use crate::front::aps::syntax::ast;
use crate::front::{Language, Program};
use crate::host::{guard, memory};
use crate::internal::InternalError;
use crate::semantics::eval::{self, DEFAULT_STEPS, Limits, Resources, Stop, aps};
use crate::settings::{Semantics, Settings};
use crate::text::source::Source;
use echoes::Echoes;

const EXAMPLES: &str = "\
Examples:
  apsc eval prog.aps                   Run a program by the rules of the course
  apsc eval --expr '(mul 6 7)'         Print the value of one expression
  apsc eval --semantics all term.fun   Compare the four semantics of Fun";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    subject: Subject,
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
    let source = args.subject.read(&args.flags)?;
    let settings = args.flags.settings(match args.semantics {
        Choice::One(semantics) => semantics,
        Choice::All => Semantics::default(),
    });
    let is_fun = Language::of(&source) != Language::Aps;
    let limits = limits(args.steps.or(is_fun.then_some(DEFAULT_STEPS)));
    match (args.semantics, args.subject.accept(&source, &args.flags, settings)?) {
        (Choice::One(_), Accepted::Program(program)) => {
            interpret_within(limits, &source, &program, settings)
        }
        (Choice::One(_), Accepted::Value(expression, ty)) => {
            print_value(limits, &source, &expression, &ty, settings)
        }
        (Choice::All, Accepted::Program(program)) if is_fun => {
            compare_semantics(limits, &source, &program, settings)
        }
        (Choice::All, _) => {
            Err(Failure::Usage("`--semantics all` is for Exp and Fun; APS has only one".into()))
        }
    }
}

/// Prints the value of an expression of APS, which has the type `ty`.
pub fn print_value(
    limits: Limits,
    source: &Source,
    expression: &ast::Expr,
    ty: &EntryType,
    settings: Settings,
) -> Outcome {
    let subject = aps::Subject::Expression(expression);
    // An expression on its own can call nothing that echoes.
    let outcome = aps::Session::new(settings).run(subject, limits, &mut io::sink(), &mut ());
    let result = outcome.map_err(|stop| failure(stop, source))?;
    output::print(value::show(&result, ty) + "\n")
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
