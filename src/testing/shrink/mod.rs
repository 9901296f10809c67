//! Cutting a program down to the few lines that still show a difference.
//!
//! Edits are blind to scopes and types. What they give is kept only if it is smaller and passes
//! the same trial as the original, which starts with the checker.

mod aps;
mod fun;

use std::collections::HashSet;
use std::mem::discriminant;
use std::time::{Duration, Instant};

use super::trial::{Difference, Expected, Verdict, trial};
use super::{Obstacle, Plan};
use crate::front::Language;
use crate::front::aps::syntax;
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

/// A syntax tree that can be made smaller.
trait Tree: Clone + 'static {
    /// In the order in which they are tried.
    const EDITS: &[Edit<Self>];

    fn text(&self) -> String;
    fn size(&mut self) -> usize;
}

struct Edit<T> {
    /// How many places there are to edit, and how many ways at each.
    sites: fn(&mut T) -> usize,
    variants: usize,
    /// Takes a site and a variant, and gives `None` if they do not apply.
    apply: fn(&mut T, usize, usize) -> Option<()>,
}

fn search(original: &Difference, name: &str, plan: &Plan) -> Option<Difference> {
    let start = Instant::now();
    let mut smallest = None;
    let mut tried = HashSet::new();
    let mut still_differs = |text: &str| {
        if start.elapsed() > TIME_ALLOWED {
            return Err(Obstacle::Interrupted);
        }
        if !tried.insert(std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, text)) {
            return Ok(false);
        }
        Ok(match trial(&Source::new(name, text), plan)? {
            Verdict::Differed(difference) if is_alike(original, &difference) => {
                smallest = Some(*difference);
                true
            }
            _ => false,
        })
    };
    // Whatever stops the search, what it has found so far stands.
    let _ = match Language::of(&original.source) {
        Language::Aps => descend(syntax::parse(&original.source).ok()?, &mut still_differs),
        _ => descend(crate::front::fun::syntax::parse(&original.source).ok()?, &mut still_differs),
    };
    smallest
}

/// Keeps every edit that helps, until none does.
fn descend<T: Tree>(
    mut tree: T,
    still_differs: &mut dyn FnMut(&str) -> Result<bool, Obstacle>,
) -> Result<(), Obstacle> {
    let mut size = (tree.size(), tree.text().len());
    loop {
        let size_before = size;
        for edit in T::EDITS {
            let (mut attempt, mut sites) = (0, (edit.sites)(&mut tree));
            while attempt < sites * edit.variants {
                let mut edited = tree.clone();
                let (site, variant) = (attempt / edit.variants, attempt % edit.variants);
                attempt += 1;
                if (edit.apply)(&mut edited, site, variant).is_none() {
                    continue;
                }
                let text = edited.text();
                let new_size = (edited.size(), text.len());
                if new_size < size && still_differs(&text)? {
                    (tree, size) = (edited, new_size);
                    // Something else is at this site now.
                    (attempt, sites) = (site * edit.variants, (edit.sites)(&mut tree));
                }
            }
        }
        if size == size_before {
            return Ok(());
        }
    }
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
