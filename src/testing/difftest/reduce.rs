//! Shrinking a program for as long as it shows the same kind of difference.

use std::mem::discriminant;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::Plan;
use super::trial::{Difference, Expected, Verdict, trial};
use crate::host::process::Ending;
use crate::testing::reference::Typing;
use crate::text::source::Source;

/// After this long, the smallest program so far is good enough.
const TIME_ALLOWED: Duration = Duration::from_secs(120);

/// Gives a smaller program with the same kind of difference, if there is one. It is called `name`.
pub fn shrink(original: &Difference, name: &str, plan: &Plan) -> Option<Difference> {
    let plan = Plan {
        subjects: vec![original.subject.clone()],
        settings: vec![original.settings],
        stress_collector: original.stress_collector,
        ..plan.clone()
    };
    // Many edits make a program endless, and waiting in full for each would take too long.
    let usual =
        if original.found.ending == Ending::Hang { Duration::ZERO } else { original.duration };
    let timeout = (4 * usual).clamp(plan.timeout / 20, plan.timeout);
    let hasty = search(original, name, &Plan { timeout, ..plan.clone() })?;
    match trial(&hasty.source, &plan) {
        Ok(Verdict::Differed(confirmed)) if is_alike(original, &confirmed) => Some(*confirmed),
        Err(_) => Some(hasty),
        // The subject was slow, not stuck.
        Ok(_) => search(original, name, &plan),
    }
}

fn search(original: &Difference, name: &str, plan: &Plan) -> Option<Difference> {
    let start = Instant::now();
    let mut smallest = None;
    crate::testing::shrink::shrink(&original.source, |text| {
        match trial(&Source::new(name, text), plan) {
            Ok(Verdict::Differed(difference)) if is_alike(original, &difference) => {
                smallest = Some(*difference);
                ControlFlow::Continue(true)
            }
            Ok(_) if start.elapsed() < TIME_ALLOWED => ControlFlow::Continue(false),
            _ => ControlFlow::Break(()),
        }
    });
    smallest
}

/// Whether two differences may well have one cause.
fn is_alike(original: &Difference, other: &Difference) -> bool {
    let is_stopped = |ending| matches!(ending, Ending::Hang | Ending::Flood | Ending::NotCompiled);
    let (ending, other_ending) = (original.found.ending, other.found.ending);
    let same_expectation = match (&original.expected, &other.expected) {
        (Expected::Typing(Typing::Refused(one)), Expected::Typing(Typing::Refused(two))) => {
            one.code == two.code
        }
        (Expected::Typing(one), Expected::Typing(two)) => discriminant(one) == discriminant(two),
        _ => true,
    };
    same_expectation && (ending == other_ending || !is_stopped(ending) && !is_stopped(other_ending))
}
