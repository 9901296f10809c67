//! How somebody's command gives its answers, worked out by trying it on trivial programs.
//!
//! Each possible way of reading the command is scored on a few programs, and the best one is kept.
//! One bug in the implementation therefore does not hide its habits.

mod output;
mod verdict;

use std::time::{Duration, Instant};

use regex_lite::Regex;

use super::report;
use super::subject::{Subject, UserCommand};
use super::{Obstacle, Plan};
use crate::front::Language;
use crate::host::process::{Behaviour, Ending};
use crate::text::source::Source;
pub use output::{OutputFormat, integers};
pub use verdict::VerdictFormat;

/// An implementation, and what its user said of it on the command line.
#[derive(Clone)]
pub enum Implementation {
    Evaluator { command: String, prints: Option<Regex> },
    Typer { command: String, verdict: Option<VerdictFormat> },
}

pub struct Habits {
    /// The command with the best way to read it, which is the usual way if there is a `problem`.
    pub subject: Subject,
    /// How long it takes on a trivial program.
    pub run_time: Duration,
    /// A sentence for each habit that is not the usual one.
    pub notes: Vec<String>,
    /// Why its answers cannot be read, and what to do about it.
    pub problem: Option<String>,
}

impl Habits {
    /// How long to wait for a small program before calling it a hang.
    pub fn timeout(&self) -> Duration {
        timeout_for(self.run_time)
    }
}

pub fn timeout_for(run_time: Duration) -> Duration {
    Duration::from_secs(1) + 8 * run_time
}

impl Implementation {
    pub fn probe(&self, language: Language, plan: &Plan) -> Result<Habits, Obstacle> {
        let (Self::Evaluator { command, .. } | Self::Typer { command, .. }) = self;
        let command = UserCommand::new(command);
        let programs = match self {
            Self::Evaluator { .. } => output::probes(language),
            Self::Typer { .. } => verdict::probes(),
        };
        let (runs, run_time) = run_all(&command, &programs, language, plan)?;
        let (subject, reading) = match self {
            Self::Evaluator { prints, .. } => {
                let (format, reading) = output::learn(&runs, prints.as_ref());
                (Subject::Evaluator(command, format), reading)
            }
            Self::Typer { verdict, .. } => {
                let (format, reading) = verdict::learn(&runs, verdict.as_ref());
                (Subject::Typer(command, format), reading)
            }
        };
        let (notes, problem) = match reading {
            _ if runs[0].ending == Ending::Hang => (Vec::new(), Some(NEVER_ENDS.to_owned())),
            Ok(notes) => (notes, None),
            Err(advice) => (Vec::new(), Some(advice.to_owned())),
        };
        let problem = problem.map(|advice| {
            let (name, shown) = (subject.name(), report::streams(&runs[0], "    "));
            let first_run = format!("On `{}`: {}", programs[0], report::ending(&runs[0]));
            format!("apsc cannot read the answers of {name}. {advice}\n{first_run}\n{shown}")
        });
        Ok(Habits { subject, run_time, notes, problem })
    }
}

const NEVER_ENDS: &str = "It did not end. If it is only slow, add `--timeout SECONDS`. If it needs the path of the program, write `{}` in the command.";

/// The notes on a command's habits, or advice on what stops them from being known.
type Reading = Result<Vec<String>, &'static str>;

/// Stops early if the first program hangs. The first run is often the slowest, since it may build
/// the implementation, so the time is that of the slowest other run that ends.
fn run_all(
    command: &UserCommand,
    programs: &[&str],
    language: Language,
    plan: &Plan,
) -> Result<(Vec<Behaviour>, Duration), Obstacle> {
    let (mut plan, mut runs, mut run_time) = (plan.clone(), Vec::new(), Duration::ZERO);
    for program in programs {
        let start = Instant::now();
        let run = command.run(&source(program, language), 0, &plan)?;
        match (runs.is_empty(), run.ending) {
            (true, Ending::Hang) => return Ok((vec![run], run_time)),
            (true, _) => plan.timeout = plan.timeout.min(timeout_for(start.elapsed())),
            (false, Ending::Hang) => {}
            (false, _) => run_time = run_time.max(start.elapsed()),
        }
        runs.push(run);
    }
    Ok((runs, run_time))
}

/// A program as a file would hold it.
pub fn source(text: &str, language: Language) -> Source {
    let name = match language {
        Language::Aps => "program.aps",
        Language::Exp => "program.exp",
        Language::Fun => "program.fun",
    };
    Source::new(name, format!("{}\n", text.trim_end()))
}

/// A regular expression in which `^` and `$` match at every line, whichever way lines end.
pub fn pattern(text: &str) -> Result<Regex, regex_lite::Error> {
    regex_lite::RegexBuilder::new(text).multi_line(true).crlf(true).build()
}

/// The pattern for a text in which the numbers may change.
fn with_any_numbers(text: &str) -> String {
    let characters: Vec<_> = text.chars().collect();
    let runs = characters.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    runs.map(|run| match run[0].is_ascii_digit() {
        true => r"\d+".into(),
        false => regex_lite::escape(&String::from_iter(run)),
    })
    .collect()
}

/// The first of the candidates that score highest.
fn best<T>(candidates: Vec<T>, score: impl Fn(&T) -> usize) -> Option<T> {
    candidates.into_iter().min_by_key(|candidate| std::cmp::Reverse(score(candidate)))
}

/// A habit is looked for in this many lines, of at most this length, so that a flood costs little.
fn first_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && line.len() < 200).take(40)
}
