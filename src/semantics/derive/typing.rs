//! The typing derivation of APS: what the checker recorded, written as judgements.

use std::collections::BTreeMap;

use super::notation::excerpt::Excerpts;
use super::notation::formula;
use super::notation::level::Form;
use super::tree::{Bounds, Builder, Derivation};
use crate::front::aps::check::derivation::{self as recorded, Condition, Outcome, Step};
use crate::settings::Edition;

/// The most characters of a type that are shown.
const TYPE_WIDTH: usize = 48;

impl From<Bounds> for recorded::Bounds {
    fn from(Bounds { depth, size }: Bounds) -> Self {
        Self { steps: size, depth }
    }
}

struct Writer<'a> {
    tree: Builder<()>,
    excerpts: Excerpts<'a>,
    contexts: Contexts<'a>,
}

pub fn derivation(
    checked: &recorded::Derivation,
    excerpts: Excerpts,
    bounds: Bounds,
) -> Derivation {
    let contexts = Contexts { all: &checked.contexts, legend: BTreeMap::new() };
    let mut writer = Writer { tree: Builder::new(bounds), excerpts, contexts };
    // The steps that are open, each with the number of its premises that are written.
    let mut open: Vec<(&Step, usize)> =
        checked.steps.first().map(|root| (root, 0)).into_iter().collect();
    while let Some((step, written)) = open.pop() {
        if written == 0 {
            writer.open(step, open.len());
        }
        let premise = step.premises.get(written);
        let is_next =
            |before| before == written || before > written && premise.is_none() && !step.elided;
        for side in step.conditions.iter().filter(|side| is_next(side.before)) {
            writer.condition(step, &side.condition);
        }
        match premise {
            Some(&premise) => open.extend([(step, written + 1), (&checked.steps[premise], 0)]),
            None => writer.conclude(step, open.len()),
        }
    }
    writer.tree.finish(writer.contexts.legend.into_values().collect(), ['(', ')'])
}

impl Writer<'_> {
    fn open(&mut self, step: &Step, mark: usize) {
        self.tree.open(step.subject, || {
            let form = step.judgement;
            let context = (form != Form::Program).then(|| self.contexts.name(step.context) + " ");
            let turnstile = form.turnstile(self.excerpts.settings);
            let subject = self.excerpts.subject(form, step.subject);
            (format!("{}{turnstile} {subject} : ", context.unwrap_or_default()), ())
        });
        self.tree.name_rule(mark, step.rule);
    }

    fn condition(&mut self, step: &Step, condition: &Condition) {
        let code = |span| self.excerpts.code(span);
        let ty = |ty| formula::code(ty, TYPE_WIDTH);
        let is_2022 = self.excerpts.settings.edition == Some(Edition::Y2022);
        self.tree.condition(|| match condition {
            Condition::IsNumber => format!("{} ∈ num", code(step.subject)),
            Condition::IsIdentifier => format!("{} ∈ ident", code(step.subject)),
            Condition::IsSymbol => format!("{} ∈ sym", code(step.subject)),
            Condition::IsDefinition(span) if is_2022 => format!("({}) ∈ DEF", code(*span)),
            Condition::IsDefinition(span) => format!("({}) ∈ DEC", code(*span)),
            Condition::IsStatement(span) => format!("({}) ∈ STAT", code(*span)),
            Condition::Lookup { name, ty: found } => {
                let context = self.contexts.name(step.context);
                format!("{context}({}) = {}", formula::identifier(name), ty(found))
            }
            Condition::NotRef(found) => format!("{} ≠ (`ref `t)", ty(found)),
            Condition::NotVoid(found) => format!("{} ≠ `void`", ty(found)),
            Condition::IsScalar(found) => format!("{} ∈ {{`int`, `bool`}}", ty(found)),
            Condition::IsStorable(found) => format!("{} ∈ STYPE", ty(found)),
            Condition::Parameters { written, bindings } => {
                let written = self.excerpts.parameters(*written);
                format!("A({written}) = [{}]", typed_names(bindings, ", "))
            }
        });
    }

    fn conclude(&mut self, step: &Step, mark: usize) {
        if step.elided {
            self.tree.omit();
        }
        if let Some(message) = &step.failure {
            self.tree.fail(message.clone());
        }
        if self.tree.innermost_since(mark).is_some() {
            self.tree.conclude(&match &step.outcome {
                Outcome::Type(ty) => formula::code(ty, TYPE_WIDTH),
                Outcome::Context(context) => self.contexts.name(*context),
                Outcome::Unknown => "?".into(),
            });
        }
    }
}

fn typed_names(bindings: &[(String, String)], separator: &str) -> String {
    let typed = |(name, ty): &(String, String)| {
        format!("{} : {}", formula::identifier(name), formula::code(ty, TYPE_WIDTH))
    };
    formula::list(bindings.iter().map(typed), separator)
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
            let definition = match context.parent {
                Some(parent) => {
                    format!(
                        "{}[{}]",
                        formula::name('Γ', parent),
                        typed_names(&context.bindings, "; ")
                    )
                }
                None => "[`true` : `bool`; `false` : `bool`; `not` : `(bool -> bool)`; …]".into(),
            };
            self.legend.insert(next, (formula::name('Γ', next), definition));
            next = context.parent.unwrap_or(next);
        }
        formula::name('Γ', number)
    }
}
