//! The part of APS that generated programs keep to.

use clap::ValueEnum;
use fastrand::Rng;

use crate::settings::{Edition, Level, Settings};
use crate::testing::constructs::{Construct, Constructs};

#[derive(Clone)]
pub struct Dialect {
    pub settings: Settings,
    /// Whether to keep to what the course defines, so that every right implementation agrees.
    pub course_only: bool,
    pub without: Vec<Construct>,
}

impl Dialect {
    pub fn has(&self, construct: Construct) -> bool {
        use Construct::*;
        let (level, needs): (_, &[_]) = match construct {
            NegativeLiterals | Shadowing | Recursion | Lambdas | HigherOrder | ShortCircuit
            | PrimitiveValues | HiddenPrimitives => (Level::Aps0, &[]),
            Sequences | Variables | Procedures => (Level::Aps1, &[]),
            While => (Level::Aps1, &[Variables]),
            ProcedureValues => (Level::Aps1, &[Procedures, HigherOrder]),
            VarParameters => (Level::Aps1a, &[Variables]),
            Vectors => (Level::Aps2, &[]),
            NestedVectors | Vset => (Level::Aps2, &[Vectors]),
            VsetInTarget => (Level::Aps2, &[Vset]),
            VectorVariables => (Level::Aps2, &[Vectors, Variables]),
            Return | CellAddresses => (Level::Aps3, &[]),
        };
        self.reaches(level)
            && self.edition_has(construct)
            && !(self.course_only && self.course_leaves_open(construct))
            && !self.without.contains(&construct)
            && needs.iter().all(|&needed| self.has(needed))
    }

    pub fn has_all(&self, constructs: &Constructs) -> bool {
        constructs.iter().all(|&construct| self.has(construct))
    }

    fn edition_has(&self, construct: Construct) -> bool {
        self.settings.edition.is_none_or(|edition| match construct {
            Construct::Vset | Construct::ProcedureValues => edition == Edition::Y2022,
            // The other editions have keywords for some or all of the primitives.
            Construct::PrimitiveValues | Construct::HiddenPrimitives => edition == Edition::Y2021,
            _ => true,
        })
    }

    fn course_leaves_open(&self, construct: Construct) -> bool {
        use Construct::*;
        match construct {
            VectorVariables | PrimitiveValues | HiddenPrimitives | CellAddresses => true,
            VsetInTarget => !self.reaches(Level::Aps3),
            _ => false,
        }
    }

    pub fn reaches(&self, level: Level) -> bool {
        self.settings.level.is_none_or(|highest| level <= highest)
    }

    /// Leaves a few more constructs out, so that the others meet more often in one program.
    pub fn narrowed(&self, rng: &mut Rng) -> Self {
        let mut narrowed = self.clone();
        let written =
            Construct::value_variants().iter().filter(|&&one| one != Construct::ShortCircuit);
        let optional = written.filter(|_| rng.u32(..100) < 6);
        narrowed.without.extend(optional.filter(|&&one| one != Construct::NegativeLiterals));
        narrowed
    }
}
