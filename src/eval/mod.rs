//! The reference interpreters.

use std::io::{self, Write};

use crate::fault::Fault;
use crate::front::Program;
use crate::settings::Settings;
use crate::source::Source;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// How many rules may be applied before [`Fault::StepLimit`].
    pub steps: Option<u64>,
    /// Whether to stop with [`Stop::OutsideCourse`].
    pub course_only: bool,
}

/// Why a program did not run to its end.
#[derive(Debug)]
pub enum Stop {
    /// `report` is all that the compiled program writes to standard error.
    Fault {
        fault: Fault,
        report: String,
    },
    Output(io::Error),
    /// It read an unset cell or made an integer past 30 bits, on which implementations may differ.
    OutsideCourse,
}

pub fn run(
    _source: &Source,
    _program: &Program,
    _settings: Settings,
    _limits: Limits,
    _output: &mut dyn Write,
) -> Result<(), Stop> {
    unimplemented!()
}
