//! What a program needs from an implementation. Programs that fail for one reason share a feature.

use std::collections::BTreeSet;

use super::Part;
use crate::front::{self, Language};
use crate::semantics::derive::rules_applied;
use crate::settings::Settings;
use crate::testing::constructs::{self, Construct};
use crate::testing::difftest::habits::integers;
use crate::testing::reference::{self, Typing};
use crate::text::source::Source;
use crate::text::token::Kind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// A keyword, a symbol or a primitive.
    Token(String),
    LineBreak,
    Construct(Construct),
    /// A rule that the program's derivation applies.
    Rule(&'static str),
    /// The rule that the program breaks, and the code of the error.
    BrokenRule(&'static str, &'static str),
    PrintsZero,
    PrintsNegative,
    /// A number, a name, two tokens in a row or the code of an error. Programs often share one by
    /// chance.
    Detail(String),
}

pub type Features = BTreeSet<Feature>;

pub fn of(source: &Source, part: Part, settings: Settings) -> Features {
    let mut features = written_in(source);
    let constructs = constructs::used_by(source, settings).into_iter();
    let matters = |&construct: &_| part == Part::Evaluator || construct != Construct::ShortCircuit;
    features.extend(constructs.filter(matters).map(Feature::Construct));
    let typing =
        if part == Part::Typer { reference::typing(source, settings) } else { Typing::WellTyped };
    match typing {
        Typing::WellTyped if part == Part::Typer => {
            features.extend(rules_applied(source, settings, true).into_iter().map(Feature::Rule));
        }
        Typing::WellTyped => features.extend(of_run(source, settings)),
        Typing::BreaksOneRule(error) | Typing::Refused(error) => {
            let code = error.code.as_str();
            features.insert(Feature::BrokenRule(error.rule.unwrap_or_default(), code));
            features.insert(Feature::Detail(code.into()));
        }
    }
    features
}

/// The features that can be read off the text, which is quick.
pub fn written_in(source: &Source) -> Features {
    let mut features = Features::new();
    let mut previous = "";
    for token in Language::of(source).tokens(source.text()) {
        let (feature, shape) = match token.kind {
            Kind::Number => (Feature::Detail(token.text.into()), "a number"),
            Kind::Name if !constructs::is_primitive(token.text) => {
                (Feature::Detail(token.text.into()), "a name")
            }
            _ => (Feature::Token(token.text.into()), token.text),
        };
        features.extend([feature, Feature::Detail(format!("{previous} {shape}"))]);
        previous = shape;
    }
    features.extend(source.text().trim_end().contains('\n').then_some(Feature::LineBreak));
    features
}

/// The rules that a run applies, and what it prints. A program that may be endless has none.
fn of_run(source: &Source, settings: Settings) -> Features {
    const MAX_STEPS: u64 = 10_000;
    let limits = reference::limits(MAX_STEPS, false);
    let program = front::verdict(source, settings).program;
    let run = program.and_then(|it| reference::interpret(source, &it, settings, limits).ok());
    let Some((run, _)) = run else { return Features::new() };
    let values = integers(&run.stdout).into_iter().filter_map(|value| match value.as_str() {
        "0" => Some(Feature::PrintsZero),
        _ => value.starts_with('-').then_some(Feature::PrintsNegative),
    });
    rules_applied(source, settings, false).into_iter().map(Feature::Rule).chain(values).collect()
}

/// Leaves out the features that say little by themselves.
pub fn significant(features: &Features) -> impl Iterator<Item = &Feature> {
    features.iter().filter(|feature| !matches!(feature, Feature::Detail(_)))
}
