//! The part of APS that generated programs keep to.

use clap::ValueEnum;
use fastrand::Rng;

use crate::settings::{Level, Settings};

#[derive(Clone)]
pub struct Dialect {
    pub settings: Settings,
    /// Whether to keep to what the course defines, so that every right implementation agrees.
    pub course_only: bool,
    pub without: Vec<Construct>,
}

/// Something that an implementation may lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Construct {
    /// Literals such as -1
    NegativeLiterals,
    /// A definition or a parameter that hides another
    Shadowing,
    /// FUN REC and PROC REC
    Recursion,
    /// Anonymous functions
    Lambdas,
    /// Function types: functions as arguments, results and constants
    HigherOrder,
    /// VAR, and so WHILE and `var` parameters too
    Variables,
    /// WHILE
    While,
    /// PROC and CALL
    Procedures,
    /// Procedures as arguments, with `void` in their type
    ProcedureValues,
    /// `var` and `adr`
    VarParameters,
    /// `vec`, `alloc`, `len`, `nth` and `vset`
    Vectors,
    /// Vectors of vectors
    NestedVectors,
    /// A VAR or a `var` parameter that holds a vector
    VectorVariables,
    /// The primitive `vset`
    Vset,
    /// Functions with a block, and RETURN
    Return,
}

impl Dialect {
    pub fn has(&self, construct: Construct) -> bool {
        use Construct::*;
        let (level, needs): (_, &[_]) = match construct {
            NegativeLiterals | Shadowing | Recursion | Lambdas | HigherOrder => (Level::Aps0, &[]),
            Variables | Procedures => (Level::Aps1, &[]),
            While => (Level::Aps1, &[Variables]),
            ProcedureValues => (Level::Aps1, &[Procedures, HigherOrder]),
            VarParameters => (Level::Aps1a, &[Variables]),
            Vectors => (Level::Aps2, &[]),
            NestedVectors | Vset => (Level::Aps2, &[Vectors]),
            VectorVariables => (Level::Aps2, &[Vectors, Variables]),
            Return => (Level::Aps3, &[]),
        };
        self.reaches(level)
            && !self.without.contains(&construct)
            && needs.iter().all(|&needed| self.has(needed))
    }

    pub fn reaches(&self, level: Level) -> bool {
        self.settings.level.is_none_or(|highest| level <= highest)
    }

    /// Leaves a few more constructs out, so that the others meet more often in one program.
    pub fn narrowed(&self, rng: &mut Rng) -> Self {
        let mut narrowed = self.clone();
        let optional = Construct::value_variants().iter().filter(|_| rng.u32(..100) < 6);
        narrowed.without.extend(optional.filter(|&&one| one != Construct::NegativeLiterals));
        narrowed
    }
}
