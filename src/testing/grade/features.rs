//! What a program needs from an implementation. Programs that fail for one reason share a feature.

use std::collections::BTreeSet;

use super::Part;
use crate::front::Language;
use crate::semantics::derive::rules_applied;
use crate::settings::Settings;
use crate::testing::constructs::{self, Construct};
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
    /// A number, a name or the code of an error. Programs often share one by chance.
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
        Typing::WellTyped => {
            let rules = rules_applied(source, settings, part == Part::Typer);
            features.extend(rules.into_iter().map(Feature::Rule));
        }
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
    let tokens = Language::of(source).tokens(source.text()).map(|token| match token.kind {
        Kind::Name | Kind::Number if !constructs::is_primitive(token.text) => {
            Feature::Detail(token.text.into())
        }
        _ => Feature::Token(token.text.into()),
    });
    tokens.chain(source.text().trim_end().contains('\n').then_some(Feature::LineBreak)).collect()
}

/// Leaves out the features that say little by themselves.
pub fn significant(features: &Features) -> impl Iterator<Item = &Feature> {
    features.iter().filter(|feature| !matches!(feature, Feature::Detail(_)))
}
