//! What each level of the course makes of APS3's rules: which judgements it has, and what each holds.

use crate::semantics::eval::aps::recorder::Judgement;
use crate::settings::Level::{self, Aps0, Aps1, Aps1a, Aps2, Aps3};
use crate::settings::{Edition, Settings};

/// The forms of judgement, which are written under the turnstile.
pub type Form = crate::front::aps::check::derivation::Judgement;

/// What an evaluation judgement holds besides its environment and its subject.
pub struct Shape {
    pub takes_store: bool,
    pub gives_store: bool,
    /// Whether it takes an output and gives one.
    pub has_output: bool,
    /// Whether it gives a value, an address or an environment.
    pub has_result: bool,
}

impl From<Judgement> for Form {
    fn from(judgement: Judgement) -> Self {
        match judgement {
            Judgement::Program => Self::Program,
            Judgement::Block => Self::Block,
            Judgement::Commands => Self::Commands,
            Judgement::Definition => Self::Definition,
            Judgement::Statement => Self::Statement,
            Judgement::Place => Self::Place,
            Judgement::Argument => Self::Argument,
            Judgement::Expression => Self::Expression,
        }
    }
}

/// Without a level, trees are those of the last.
pub fn level_of(settings: Settings) -> Level {
    settings.level.unwrap_or(Aps3)
}

/// Whether the rules are those of an edition's own notes, and not the formulary's.
pub fn follows_notes(settings: Settings) -> bool {
    settings.level == Some(Aps0) && settings.edition.is_some_and(|it| it != Edition::Y2021)
}

/// The empty environment, store or output.
pub fn empty(settings: Settings) -> &'static str {
    if follows_notes(settings) { "∅" } else { "ε" }
}

impl Form {
    pub fn turnstile(self, settings: Settings) -> &'static str {
        match self {
            Self::Program => "⊢",
            Self::Block => "⊢BLOCK",
            Self::Commands => "⊢CMDS",
            Self::Definition if settings.edition == Some(Edition::Y2022) => "⊢DEF",
            Self::Definition => "⊢DEC",
            Self::Statement => "⊢STAT",
            Self::Place => "⊢LVAL",
            Self::Argument => "⊢EXPAR",
            Self::Expression => "⊢EXPR",
        }
    }

    pub fn exists_at(self, level: Level) -> bool {
        level
            >= match self {
                Self::Block => Aps1,
                Self::Argument => Aps1a,
                Self::Place => Aps2,
                _ => Aps0,
            }
    }

    pub fn shape(self, level: Level) -> Shape {
        let is_command =
            matches!(self, Self::Program | Self::Block | Self::Commands | Self::Statement);
        let gives_store_from = match self {
            Self::Place => Aps3,
            Self::Argument | Self::Expression => Aps2,
            _ => Aps1,
        };
        Shape {
            takes_store: level >= Aps1,
            gives_store: level >= gives_store_from,
            has_output: is_command || level == Aps3,
            has_result: !is_command || level == Aps3 && self != Self::Program,
        }
    }
}
