//! Shrinking a program for as long as it shows the same kind of difference.
//!
//! A smaller program could fail for another reason, and even for a good one: an evaluator of APS0
//! is right to refuse two `ECHO`s. So a program is kept only if it uses no construct that the
//! original lacks, apsc has the same verdict on it, and the subject fails in the same way.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::trial::{Difference, Expected, Verdict, trial};
use super::{Plan, Subject, habits};
use crate::front;
use crate::host::process::Ending;
use crate::testing::constructs;
use crate::testing::reference::{self, Typing};
use crate::testing::shrink::shrink;
use crate::text::source::Source;

/// Returns a smaller program with the same kind of difference, called `name`, if one is found in a
/// reasonable time.
pub fn reduce(original: &Difference, name: &str, plan: &Plan) -> Option<Difference> {
    let is_hang = original.found.ending == Ending::Hang;
    let time_allowed = Duration::from_secs(if is_hang { 15 } else { 120 });
    let usual = if is_hang { plan.run_time } else { original.duration };
    let steps = steps_to_allow(original, plan);
    let with_timeout = |timeout: Duration| Plan {
        timeout: timeout.min(plan.timeout),
        steps,
        ..original.plan_to_repeat(plan)
    };
    let search_with = |plan: &Plan| {
        let start = Instant::now();
        search(original, name, plan, |_| true, |_| start.elapsed() < time_allowed)
    };
    // Many edits make a program endless, and waiting in full for each would take too long.
    let quick = search_with(&with_timeout(Duration::from_millis(150) + 3 * usual))?;
    if !is_hang {
        return Some(quick);
    }
    let patient = with_timeout(2 * habits::timeout_for(usual));
    match trial(&quick.source, &patient) {
        Ok(Verdict::Differed(confirmed)) if confirmed.found.ending == Ending::Hang => {
            Some(*confirmed)
        }
        // The subject was slow, not stuck.
        Ok(_) => search_with(&patient),
        // After Ctrl-C, nothing shows that this program hangs.
        Err(_) => None,
    }
}

/// Many edits make a program endless, and the interpreter runs each of those to its limit. So the
/// limit is a few times what the original needs, and not the far larger one of the plan.
fn steps_to_allow(original: &Difference, plan: &Plan) -> u64 {
    const MIN_STEPS: u64 = 20_000;
    const FACTOR: u64 = 4;
    let Difference { source, settings, .. } = original;
    let Some(program) = front::verdict(source, *settings).program else { return plan.steps };
    let is_enough = |&steps: &u64| {
        reference::interpret(source, &program, *settings, reference::limits(steps, false)).is_ok()
    };
    let limits = std::iter::successors(Some(MIN_STEPS), |steps| steps.checked_mul(FACTOR));
    let enough = limits.take_while(|&steps| steps < plan.steps / FACTOR).find(is_enough);
    enough.map_or(plan.steps, |steps| FACTOR * steps)
}

/// Shrinks among the programs that `is_wanted`. After each run of the subject, `may_go_on` is told
/// whether it hung.
pub fn search(
    original: &Difference,
    name: &str,
    plan: &Plan,
    is_wanted: impl Fn(&Source) -> bool,
    mut may_go_on: impl FnMut(bool) -> bool,
) -> Option<Difference> {
    let allowed = constructs::used_by(&original.source, original.settings);
    let is_fair = |source: &Source| {
        matches!(original.subject, Subject::Compiler { .. })
            || has_same_typing(original, source)
                && constructs::used_by(source, original.settings).is_subset(&allowed)
    };
    let symptom = Symptom::of(original);
    let (mut smallest, mut is_over) = (None, false);
    shrink(&original.source, |text| {
        let source = Source::new(name, text);
        if is_over {
            return ControlFlow::Break(());
        } else if !is_fair(&source) || !is_wanted(&source) {
            return ControlFlow::Continue(false);
        }
        let difference = match trial(&source, plan) {
            Ok(Verdict::Skipped(_)) => return ControlFlow::Continue(false),
            Ok(Verdict::Agreed(_)) => None,
            Ok(Verdict::Differed(difference)) => Some(*difference),
            Err(_) => return ControlFlow::Break(()),
        };
        is_over = !may_go_on(difference.as_ref().is_some_and(|it| it.found.ending == Ending::Hang));
        let alike = difference.filter(|difference| Symptom::of(difference) == symptom);
        let is_kept = alike.is_some();
        smallest = alike.or(smallest.take());
        ControlFlow::Continue(is_kept)
    });
    smallest
}

fn has_same_typing(original: &Difference, source: &Source) -> bool {
    let Expected::Typing(expected) = &original.expected else { return true };
    match (expected, reference::typing(source, original.settings)) {
        (Typing::WellTyped, Typing::WellTyped) => true,
        (Typing::BreaksOneRule(one), Typing::BreaksOneRule(two))
        | (Typing::Refused(one), Typing::Refused(two)) => {
            (one.code, one.rule) == (two.code, two.rule)
        }
        _ => false,
    }
}

/// How a subject fails. Two differences with the same symptom may well have one cause.
#[derive(Default, PartialEq)]
struct Symptom {
    /// `None` for a compiled program that ended by itself, whose status follows the program's.
    ending: Option<Ending>,
    /// Whether an evaluator printed too few values, as opposed to wrong ones.
    stops_early: bool,
    /// The first words of an evaluator's last complaint.
    complaint: Vec<String>,
}

impl Symptom {
    fn of(difference: &Difference) -> Self {
        let ending = difference.found.ending;
        match (&difference.subject, ending) {
            (Subject::Compiler { .. }, Ending::Exit(_) | Ending::Signal(_)) => Self::default(),
            (Subject::Evaluator(..), Ending::Exit(_) | Ending::Signal(_)) => Self {
                ending: Some(ending),
                stops_early: difference.stops_early(),
                complaint: if difference.stops_early() {
                    complaint(difference)
                } else {
                    Vec::new()
                },
            },
            _ => Self { ending: Some(ending), ..Self::default() },
        }
    }
}

/// A message often quotes the program or gives a position, and those words must be free to change.
fn complaint(difference: &Difference) -> Vec<String> {
    const WORDS: usize = 4;
    let found = &difference.found;
    let stream = if found.stderr.is_empty() { &found.stdout } else { &found.stderr };
    let text = String::from_utf8_lossy(stream);
    let last_line = text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default();
    let words = last_line.split(|c: char| !c.is_alphanumeric());
    let words = words.filter(|word| word.len() > 1 && word.chars().all(char::is_alphabetic));
    words.take(WORDS).map(str::to_owned).collect()
}
