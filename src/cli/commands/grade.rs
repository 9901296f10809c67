//! `apsc grade`: every bug of somebody's evaluator or type checker, in one report.

use std::io;
use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use clap::{ArgGroup, ValueEnum};

use super::difftest::implementation::{ImplementationFlags, parse_seconds};
use super::difftest::progress::ProgressLine;
use super::difftest::{say, stopped};
use crate::cli::failure::{Failure, Outcome, tell};
use crate::cli::flags::{Flags, OneSemantics};
use crate::front::Language;
use crate::host::signals;
use crate::settings::{Level, Settings};
use crate::testing::difftest::Plan;
use crate::testing::grade::report::Report;
use crate::testing::grade::{self, Event, Request};

const EXAMPLES: &str = "\
Examples:
  apsc grade --level aps1 --evaluator './eval {}'
  apsc grade --level aps3 --edition 2021 --evaluator './eval {}' --typer './check {}'
  apsc grade --semantics lazy-static --evaluator './fun {}'
  apsc grade --typer './check {}' --format csv --label alice > alice.csv

Exit status:
  0 no check fails, 1 a check fails, 2 a command cannot be run or its answers cannot be read";

/// A student's command spends much of its time starting and waiting, so even two cores can use more.
const MIN_JOBS: usize = 4;
/// A generated program that takes the interpreter more steps could be slow in a right evaluator.
const MAX_STEPS: u64 = 3_000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("yours").required(true).multiple(true))]
pub struct Args {
    /// How to write the report
    #[arg(long, default_value_t, value_enum)]
    format: Format,
    /// Whose work this is, for JSON and CSV [default: the name of the current folder]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Option<String>,
    /// How many generated programs to end with, for each command
    #[arg(long, value_name = "N", default_value_t = 30)]
    count: u16,
    /// How long one run may take before it counts as a hang [default: worked out]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// How many programs to try at once [default: one for each core, and at least 4]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    yours: ImplementationFlags,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// A table by rule, then each failure
    #[default]
    Text,
    /// One object, with a list of `checks`
    Json,
    /// One line for each check, for a spreadsheet
    Csv,
}

pub fn run(args: Args) -> Outcome {
    let request = args.request()?;
    let plan = Plan::new(vec![request.settings], MAX_STEPS);
    signals::set_on_stop(&plan.interrupted);
    let mut line = ProgressLine::new(0);
    let mut watch = |event: Event<'_>| match event {
        Event::Stage(stage, total) => {
            line.clear();
            tell(&format!("{stage}...\n"));
            line = ProgressLine::new(total);
        }
        Event::Done(done) => line.advance(done),
    };
    let grade = |implementation| grade::grade(implementation, &request, &plan, &mut watch);
    let parts: Result<_, _> = args.yours.all().iter().map(grade).collect();
    line.clear();
    let report = Report {
        label: args.label(),
        language: request.language,
        settings: request.settings,
        parts: parts.map_err(|obstacle| stopped(obstacle, "a check"))?,
    };
    args.write(&report)?;
    match report.parts.iter().any(|part| part.problem.is_some()) {
        true => Err(Failure::Reported(2)),
        false if report.has_failure() => Err(Failure::Refused),
        false => Ok(()),
    }
}

impl Args {
    fn request(&self) -> Outcome<Request> {
        let language = self.flags.language.unwrap_or_default();
        let settings = self.flags.settings(self.semantics.semantics);
        let is_aps = language == Language::Aps;
        if !is_aps && self.yours.has_typer() {
            return Err(Failure::Usage("`--typer` is for APS; Exp and Fun have no types".into()));
        }
        if !is_aps && (settings.level.is_some() || settings.edition.is_some()) {
            return Err(Failure::Usage(
                "`--level` and `--edition` are for APS, not for Exp and Fun".into(),
            ));
        }
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Ok(Request {
            language,
            settings: Settings {
                level: settings.level.or(is_aps.then_some(Level::Aps3)),
                ..settings
            },
            timeout: self.timeout,
            jobs: self.jobs.map_or(cores.max(MIN_JOBS), usize::from),
            generated: self.count.into(),
        })
    }

    fn label(&self) -> String {
        let folder = || Some(std::env::current_dir().ok()?.file_name()?.to_string_lossy().into());
        self.label.clone().or_else(folder).unwrap_or_default()
    }

    fn write(&self, report: &Report) -> Outcome {
        let text = match self.format {
            Format::Text => return say(&report.to_text(self.flags.messages.colours(io::stdout()))),
            Format::Json => report.to_json()?,
            Format::Csv => String::from_utf8_lossy(&report.to_csv()?).into(),
        };
        // These formats go to a file, and the user must still learn what to do.
        for problem in report.parts.iter().flat_map(|part| &part.problem) {
            tell(&format!("error: {problem}"));
        }
        say(&text)
    }
}
