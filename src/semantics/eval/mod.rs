//! The reference interpreters: the courses' rules, written to be read next to them.
//!
//! [`aps`] and [`fun`] hold the rules. They read the syntax tree and nothing that a checker worked
//! out, so that a mistake in name resolution shows up as a difference from the compiled program.
//! The other files hold what the rules take for granted: integers, environments and enough memory.

pub mod aps;
pub mod environment;
mod error;
mod failure;
pub mod fun;
pub mod integer;
mod memory;
pub mod recorder;

use std::io::{self, Write};

use crate::front::Program;
use crate::settings::Settings;
use crate::text::source::Span;
use failure::Failure;

pub use error::RuntimeError;
pub use failure::Outcome;

/// The limit on steps where a run is not to go on for ever.
pub const DEFAULT_STEPS: u64 = 10_000_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// How many rules may be applied before `step limit reached`.
    pub steps: Option<u64>,
    /// Whether to stop with [`Stop::OutsideCourse`].
    pub course_only: bool,
}

/// Why a program did not run to its end.
#[derive(Debug)]
pub enum Stop {
    Error(RuntimeError),
    Output(io::Error),
    /// It read an unset cell or made an integer past 30 bits, on which implementations may differ.
    OutsideCourse,
}

/// Runs an accepted program, and writes what it prints to `output`.
pub fn run(
    program: &Program,
    settings: Settings,
    limits: Limits,
    output: &mut dyn Write,
) -> Result<(), Stop> {
    match program {
        Program::Aps { syntax, .. } => aps::run(syntax, settings, limits, output, &mut ()),
        Program::Fun(program) => fun::run(program, settings, limits, output, &mut ()),
    }
    .map_err(|failure| failure.into_stop())
}

/// How many cells or digits of 64 bits can be handled in about the time of a rule.
const WORDS_PER_STEP: u64 = 16;

/// Counts the rules applied, up to [`Limits::steps`].
struct Steps {
    taken: u64,
    limit: u64,
}

impl Steps {
    fn new(limits: Limits) -> Self {
        Self { taken: 0, limit: limits.steps.unwrap_or(u64::MAX) }
    }

    fn take(&mut self, at: Span) -> Outcome<()> {
        self.take_many(1, at)
    }

    /// An operation on something large counts as many steps, so that the limit also bounds time.
    fn take_many(&mut self, count: u64, at: Span) -> Outcome<()> {
        self.taken = self.taken.saturating_add(count);
        if self.taken > self.limit {
            return Err(Failure::step_limit(self.limit, at));
        }
        Ok(())
    }
}
