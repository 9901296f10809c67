//! The last check: generated programs that avoid what failed, to find what the checklist lacks.
//!
//! The seeds are fixed and shrinking is limited by a count of runs, so the result never changes.

use std::ops::ControlFlow;

use super::checklist::Expectation;
use super::features::{self, Feature, Features};
use super::run::Runner;
use super::{CheckResult, Event, Found, Part, Request, Status, Watcher};
use crate::front::{self, Language};
use crate::host::process::Ending;
use crate::testing::constructs::Construct;
use crate::testing::difftest::{self, Difference, Expected, Obstacle, Progress, Verdict, habits};
use crate::testing::generate::{Dialect, Programs};
use crate::testing::reference::{self, Typing};
use crate::text::source::Source;

/// The name of the check, which is also its rule.
pub const NAME: &str = "generated";

/// How many seeds are tried for each program that is wanted.
const SEEDS_PER_PROGRAM: usize = 10;
/// How often the command may be run to shrink a program, and how many of those runs a hang costs.
const SHRINKING_RUNS: usize = 60;
const COST_OF_HANG: usize = 15;

/// Returns `None` if no program avoids what failed.
pub fn check(
    part: Part,
    avoided: &Features,
    request: &Request,
    runner: &mut Runner,
    watch: Watcher<'_>,
) -> Result<Option<CheckResult>, Obstacle> {
    let mut avoided = avoided.clone();
    if avoided.remove(&Feature::LineBreak) {
        runner.plan.subjects[0].join_lines();
    }
    let is_wanted = |source: &Source| {
        avoided.is_empty()
            || features::written_in(source).is_disjoint(&avoided)
                && features::of(source, part, request.settings).is_disjoint(&avoided)
    };
    // A term of Fun may be endless, or have no number for its value.
    let has_answer = |source: &Source| {
        let (settings, limits) = (request.settings, reference::limits(runner.plan.steps, true));
        let ends = |program| reference::interpret(source, &program, settings, limits).is_ok();
        part == Part::Typer || front::verdict(source, settings).program.is_some_and(ends)
    };
    let is_usable = |source: &Source| has_answer(source) && is_wanted(source);
    let sources = choose(&family(part, &avoided, request), request.generated, is_usable)?;
    let Some(smallest) = sources.first() else { return Ok(None) };
    let text_for = |runner: &Runner, source| {
        runner.subject().command().map(|command| command.text_for(source)).unwrap_or_default()
    };
    let passed = CheckResult {
        name: part.qualify(NAME),
        part,
        rule: NAME,
        status: Status::Pass,
        program: text_for(runner, smallest),
        expected: format!("agrees with apsc on {} programs like this one", sources.len()),
        found: None,
        cause: None,
        blocked_by: None,
    };
    let Some(difference) = confirmed_difference(&sources, runner, watch)? else {
        return Ok(Some(passed));
    };
    let difference = shrink(difference, runner, is_wanted, watch)?;
    let (expectation, cause) = explain(&difference.expected);
    Ok(Some(CheckResult {
        status: Status::Fail,
        program: text_for(runner, &difference.source),
        expected: expectation.to_string(),
        found: Some(Found::new(runner.subject(), &difference.found)),
        cause: Some(cause),
        ..passed
    }))
}

fn family(part: Part, avoided: &Features, request: &Request) -> Programs {
    let mut without = Vec::new();
    for feature in avoided {
        if let Feature::Construct(construct) = feature {
            without.push(*construct);
        }
    }
    if request.settings.edition.is_none() {
        without.extend([Construct::Vset, Construct::ProcedureValues, Construct::ShortCircuit]);
    }
    // The generator cannot do without sequences, so programs that have them are left out later.
    without.retain(|&construct| construct != Construct::Sequences);
    Programs {
        language: request.language,
        dialect: Dialect { settings: request.settings, course_only: true, without },
        near_misses: part == Part::Typer && request.language == Language::Aps,
        small: true,
    }
}

/// The first programs that are wanted, smallest first.
fn choose(
    programs: &Programs,
    count: usize,
    is_wanted: impl Fn(&Source) -> bool,
) -> Result<Vec<Source>, Obstacle> {
    let mut sources = Vec::new();
    for seed in 0..count.saturating_mul(SEEDS_PER_PROGRAM) {
        if sources.len() == count {
            break;
        }
        let source = habits::source(&programs.text(seed as u64)?, programs.language);
        sources.extend(Some(source).filter(&is_wanted));
    }
    sources.sort_by_key(|source| source.text().len());
    Ok(sources)
}

/// The first difference, once it has been seen with nothing else running.
fn confirmed_difference(
    sources: &[Source],
    runner: &mut Runner,
    watch: Watcher<'_>,
) -> Result<Option<Difference>, Obstacle> {
    loop {
        watch(Event::Stage("Trying generated programs", sources.len() as u64));
        let Some(difference) = first_difference(sources, runner, watch)? else { return Ok(None) };
        let again = difftest::trial(&difference.source, &runner.plan_to_confirm())?;
        if matches!(again, Verdict::Differed(_))
            || !runner.take_more_care(difference.found.ending == Ending::Hang)
        {
            return Ok(Some(difference));
        }
    }
}

fn first_difference(
    sources: &[Source],
    runner: &Runner,
    watch: Watcher<'_>,
) -> Result<Option<Difference>, Obstacle> {
    let trial = |index: u64| difftest::trial(&sources[index as usize], &runner.plan);
    let flow =
        difftest::campaign(sources.len() as u64, runner.jobs, trial, |progress| match progress {
            Progress::Result(_, Err(obstacle)) => ControlFlow::Break(Err(obstacle)),
            Progress::Result(_, Ok(Verdict::Differed(difference))) => {
                ControlFlow::Break(Ok(*difference))
            }
            Progress::Result(index, Ok(_)) | Progress::Waiting(index, _) => {
                watch(Event::Done(index));
                ControlFlow::Continue(())
            }
        });
    flow.break_value().transpose()
}

fn shrink(
    difference: Difference,
    runner: &Runner,
    is_wanted: impl Fn(&Source) -> bool,
    watch: Watcher<'_>,
) -> Result<Difference, Obstacle> {
    watch(Event::Stage("Shrinking a program", SHRINKING_RUNS as u64));
    let mut runs = 0;
    let smaller =
        difftest::search(&difference, difference.source.name(), &runner.plan, is_wanted, |hung| {
            runs += if hung { COST_OF_HANG } else { 1 };
            watch(Event::Done(runs.min(SHRINKING_RUNS) as u64));
            runs < SHRINKING_RUNS
        });
    if runner.plan.is_interrupted() {
        Err(Obstacle::Interrupted)
    } else {
        Ok(smaller.unwrap_or(difference))
    }
}

fn explain(expected: &Expected) -> (Expectation, String) {
    let (expectation, advice) = match expected {
        Expected::Run(run) => (
            Expectation::Values(habits::integers(&run.stdout)),
            "`apsc derive` shows the rules that give its result".into(),
        ),
        Expected::Typing(Typing::WellTyped) => {
            (Expectation::Accepted, "`apsc derive --typing` shows the rules that type it".into())
        }
        Expected::Typing(Typing::BreaksOneRule(error) | Typing::Refused(error)) => {
            let rule = error.rule.map(|rule| format!(" by rule {rule}")).unwrap_or_default();
            (Expectation::Refused, format!("apsc refuses it{rule}: {}", error.message))
        }
    };
    (expectation, format!("The checklist has no program like this one; {advice}."))
}
