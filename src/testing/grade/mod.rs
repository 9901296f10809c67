//! Grading somebody's implementation: every bug in one report, and each bug once.
//!
//! The command's habits are worked out first. `run` then tries it on the `checklist`, `blame`
//! decides which failures are only an earlier failure again, and `generated` looks for what the
//! checklist lacks. `report` writes the result.

mod blame;
mod checklist;
mod features;
mod generated;
pub mod report;
mod run;

use std::time::Duration;

use serde::Serialize;

use super::difftest::habits::Implementation;
use super::difftest::report::{answer, excerpt};
use super::difftest::{Obstacle, Plan, Subject};
use crate::front::Language;
use crate::host::process::Behaviour;
use crate::settings::Settings;
use checklist::Check;

pub struct Request {
    pub language: Language,
    pub settings: Settings,
    /// How long one run may take. By default, this follows from how long a trivial one takes.
    pub timeout: Option<Duration>,
    pub jobs: usize,
    /// How many generated programs to end with.
    pub generated: usize,
}

/// What happens during a run, for whoever is waiting.
pub enum Event<'a> {
    /// A new stage begins, with so many programs.
    Stage(&'a str, u64),
    /// So many programs of the stage are done.
    Done(u64),
}

pub type Watcher<'a> = &'a mut dyn FnMut(Event<'_>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Evaluator,
    Typer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pass,
    Fail,
    /// It needs something that failed, so it shows nothing of its own.
    Blocked,
    /// The answer is not apsc's, but another edition or reading gives it.
    Disputed,
}

/// The results of one command.
pub struct Graded {
    pub part: Part,
    pub notes: Vec<String>,
    /// Why the command's answers could not be read. Every check is then blocked.
    pub problem: Option<String>,
    pub results: Vec<CheckResult>,
}

#[derive(Serialize)]
pub struct CheckResult {
    /// The part, a slash, and the name in the checklist.
    pub name: String,
    pub part: Part,
    pub rule: &'static str,
    pub status: Status,
    pub program: String,
    pub expected: String,
    /// What the command did, if that was not what was expected.
    #[serde(flatten)]
    pub found: Option<Found>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_by: Option<String>,
}

#[derive(Serialize)]
pub struct Found {
    #[serde(rename = "found")]
    pub answer: String,
    pub stdout: String,
    pub stderr: String,
}

/// `plan` has no subject yet. Its time-out is for the first run, when nothing is known of the command.
pub fn grade(
    implementation: &Implementation,
    request: &Request,
    plan: &Plan,
    watch: Watcher<'_>,
) -> Result<Graded, Obstacle> {
    let part = match implementation {
        Implementation::Evaluator { .. } => Part::Evaluator,
        Implementation::Typer { .. } => Part::Typer,
    };
    let checks = checklist::select(part, request.language, request.settings)?;
    let mut plan = Plan { timeout: request.timeout.unwrap_or(plan.timeout), ..plan.clone() };
    let habits = implementation.probe(request.language, &plan)?;
    if habits.problem.is_some() {
        let results = checks.iter().map(|check| CheckResult::new(part, check, Status::Blocked));
        return Ok(Graded {
            part,
            notes: Vec::new(),
            problem: habits.problem,
            results: results.collect(),
        });
    }
    plan.timeout = request.timeout.unwrap_or(habits.timeout());
    let mut runner = run::Runner::new(habits.subject, plan, request);
    let (runs, rulings) = runner.checklist(&checks, watch)?;

    let result = |(index, check): (usize, &Check)| {
        let (status, run) = (rulings[index].status, &runs[index]);
        let is_shown = run.is_wrong && status != Status::Pass;
        CheckResult {
            found: run
                .behaviour
                .as_ref()
                .filter(|_| is_shown)
                .map(|it| Found::new(runner.subject(), it)),
            cause: matches!(status, Status::Fail | Status::Disputed).then(|| check.cause.clone()),
            blocked_by: rulings[index].blocker.map(|blocker| part.qualify(checks[blocker].name)),
            ..CheckResult::new(part, check, status)
        }
    };
    let mut results: Vec<_> = checks.iter().enumerate().map(result).collect();
    let avoided = blame::features_to_avoid(&checks, &rulings);
    let generated = generated::check(part, &avoided, request, &mut runner, watch)?;
    let mut notes = habits.notes;
    if generated.is_none() && request.generated > 0 {
        notes.push("No generated program was tried, since each uses something that failed.".into());
    }
    results.extend(generated);
    Ok(Graded { part, notes, problem: None, results })
}

impl Part {
    /// As its flag and the JSON report spell it.
    fn name(self) -> &'static str {
        match self {
            Self::Evaluator => "evaluator",
            Self::Typer => "typer",
        }
    }

    fn qualify(self, check: &str) -> String {
        format!("{}/{check}", self.name())
    }
}

impl CheckResult {
    fn new(part: Part, check: &Check, status: Status) -> Self {
        Self {
            name: part.qualify(check.name),
            part,
            rule: check.rule,
            status,
            program: check.source.text().into(),
            expected: check.expectation.to_string(),
            found: None,
            cause: None,
            blocked_by: None,
        }
    }
}

impl Found {
    fn new(subject: &Subject, run: &Behaviour) -> Self {
        Self {
            answer: answer(subject, run),
            stdout: excerpt(&run.stdout),
            stderr: excerpt(&run.stderr),
        }
    }
}
