//! The typing derivation of APS: what the checker recorded, written as judgements.

use std::collections::BTreeMap;

use super::notation::excerpt::Excerpts;
use super::notation::formula;
use super::notation::level::Form;
use super::tree::{Bounds, Builder, Derivation};
use crate::front::aps::check::derivation::{self as recorded, Outcome, Step};
use crate::text::diagnostic::Diagnostic;

/// The most characters of a type that are shown.
const TYPE_WIDTH: usize = 48;

pub fn derivation(
    checked: &recorded::Derivation,
    excerpts: Excerpts,
    bounds: Bounds,
) -> Derivation {
    let mut tree = Builder::new(bounds);
    let mut contexts = Contexts { all: &checked.contexts, legend: BTreeMap::new() };
    // The steps that are open, each with the premises that it has yet to go through.
    let mut open: Vec<(&Step, std::slice::Iter<usize>)> = Vec::new();
    let mut next = checked.steps.first();
    loop {
        if let Some(step) = next {
            tree.open(|| {
                let context =
                    (step.judgement != Form::Program).then(|| contexts.name(step.context) + " ");
                let (turnstile, subject) =
                    (step.judgement.turnstile(), excerpts.subject(step.judgement, step.subject));
                (format!("{}{turnstile} {subject} : ", context.unwrap_or_default()), ())
            });
            tree.name_rule(open.len(), step.rule, ['(', ')']);
            open.push((step, step.premises.iter()));
        }
        let Some((step, premises)) = open.last_mut() else { break };
        next = premises.next().map(|&premise| &checked.steps[premise]);
        if next.is_none() {
            let step = *step;
            open.pop();
            conclude(&mut tree, open.len(), step, &checked.errors, &mut contexts);
        }
    }
    tree.finish(contexts.legend.into_values().collect())
}

fn conclude(
    tree: &mut Builder<()>,
    mark: usize,
    step: &Step,
    errors: &[Diagnostic],
    contexts: &mut Contexts,
) {
    if step.elided {
        tree.condition(|| "…".into());
    }
    if let Some(message) = &step.failure {
        // The words under the mistake often say what was expected, which the message may not.
        let error = errors.iter().find(|error| *error.message == **message);
        let label =
            error.and_then(|error| error.labels.first()).filter(|label| !label.text.is_empty());
        tree.fail(label.map_or(message.clone(), |label| format!("{message}: {}", label.text)));
    }
    if tree.innermost_since(mark).is_some() {
        tree.conclude(&match &step.outcome {
            Outcome::Type(ty) => formula::code(ty, TYPE_WIDTH),
            Outcome::Context(context) => contexts.name(*context),
            Outcome::Unknown => "?".into(),
        });
    }
}

struct Contexts<'a> {
    all: &'a [recorded::Context],
    /// Those that are mentioned, by number.
    legend: BTreeMap<usize, (String, String)>,
}

impl Contexts<'_> {
    /// The name of a context. The legend gets it, and those that it extends.
    fn name(&mut self, number: usize) -> String {
        let mut next = number;
        while !self.legend.contains_key(&next) {
            let context = &self.all[next];
            let bindings = context.bindings.iter().map(|(name, ty)| {
                format!("{} : {}", formula::identifier(name), formula::code(ty, TYPE_WIDTH))
            });
            let definition = match context.parent {
                Some(parent) => {
                    format!("{}[{}]", formula::name('Γ', parent), formula::list(bindings, "; "))
                }
                None => "[`true` : `bool`; `false` : `bool`; `not` : `(bool -> bool)`; …]".into(),
            };
            self.legend.insert(next, (formula::name('Γ', next), definition));
            next = context.parent.unwrap_or(next);
        }
        formula::name('Γ', number)
    }
}
