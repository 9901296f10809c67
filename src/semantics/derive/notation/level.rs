//! What each level of the course makes of APS3's rules: their names, and what a judgement holds.

use crate::settings::Level::{self, Aps0, Aps1, Aps1a, Aps2, Aps3};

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

impl Form {
    pub fn turnstile(self) -> &'static str {
        match self {
            Self::Program => "⊢",
            Self::Block => "⊢BLOCK",
            Self::Commands => "⊢CMDS",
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
