//! Which rules a derivation uses, found without building its tree.

use std::collections::BTreeSet;
use std::io;

use super::notation::level::{self, Form};
use crate::front::aps::check;
use crate::front::{self, Program};
use crate::semantics::eval::aps::recorder::{ApsRecorder, Conclusion, Judgement};
use crate::semantics::eval::fun::FunRecorder;
use crate::semantics::eval::recorder::{Mark, Recorder};
use crate::semantics::eval::{Limits, aps, fun};
use crate::settings::Settings;
use crate::text::source::{Source, Span};

/// An evaluation is followed for this many steps.
const MAX_STEPS: u64 = 100_000;

/// The names of the rules in a program's typing or evaluation tree. An ill-typed program has only
/// a typing tree, up to its first error.
pub fn rules_applied(source: &Source, settings: Settings, typing: bool) -> BTreeSet<&'static str> {
    let mut rules = Rules { settings, open: Vec::new(), names: BTreeSet::new() };
    let limits = Limits { steps: Some(MAX_STEPS), ..Limits::default() };
    // A run that fails has applied the rules up to its failure.
    match if typing { None } else { front::analyse(source, settings).program } {
        Some(Program::Aps { syntax, .. }) => {
            let (subject, output) = (aps::Subject::Program(&syntax.body), &mut io::sink());
            let _ = aps::Session::new(settings).run(subject, limits, output, &mut rules);
            ApsRecorder::conclude(&mut rules, 0, Conclusion::Nothing);
        }
        Some(Program::Fun(program)) => {
            let _ =
                fun::Session::new(settings).evaluate(&program, program.root, limits, &mut rules);
        }
        None => {
            let Ok(program) = front::aps::syntax::parse(source) else { return rules.names };
            let bounds = check::derivation::Bounds { steps: usize::MAX, depth: usize::MAX };
            let checked =
                check::derive(source, check::Subject::Program(&program), settings, bounds);
            rules.names.extend(checked.steps.iter().map(|step| step.rule));
        }
    }
    rules.names
}

struct Rules {
    settings: Settings,
    /// The open judgements of APS, whose rule may still change.
    open: Vec<(Form, Option<aps::Rule>)>,
    names: BTreeSet<&'static str>,
}

impl Recorder<aps::Rule> for Rules {
    fn mark(&self) -> Mark {
        self.open.len()
    }

    fn rule_at(&mut self, mark: Mark, rule: aps::Rule) {
        self.open[mark].1 = Some(rule);
    }
}

impl ApsRecorder for Rules {
    fn open(&mut self, judgement: Judgement, _: Span) {
        self.open.push((judgement.into(), None));
    }

    fn ends_later(&mut self, _: Mark) {
        self.names.insert(aps::Rule::End0.name(self.settings));
    }

    fn conclude(&mut self, mark: Mark, _: Conclusion<'_>) {
        let level = level::level_of(self.settings);
        let rules = self.open.drain(mark..).filter(|(form, _)| form.exists_at(level));
        self.names.extend(rules.filter_map(|(_, rule)| Some(rule?.name(self.settings))));
    }
}

impl Recorder<fun::Rule> for Rules {
    fn rule(&mut self, rule: fun::Rule) {
        self.names.insert(rule.name());
    }
}

impl FunRecorder for Rules {}
