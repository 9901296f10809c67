//! The reference interpreters: the courses' rules, written to be read next to them.
//!
//! [`aps`] and [`fun`] hold the rules. They read the syntax tree and nothing that a checker worked
//! out, so that a mistake in name resolution shows up as a difference from the compiled program.
//! The other files hold what the rules take for granted: integers, names and enough memory.
//! `docs/internals/interpreter.md` has the design.

pub mod aps;
mod error;
mod failure;
pub mod fun;
pub mod integer;
mod limits;
mod memory;
pub mod recorder;
pub mod scope;

use std::io::Write;

use crate::front::Program;
use crate::settings::Settings;

pub use error::Stop;
pub use limits::{DEFAULT_STEPS, Limits, Resources};

/// Runs an accepted program, and writes what it prints to `output`.
pub fn run(
    program: &Program,
    settings: Settings,
    limits: Limits,
    output: &mut dyn Write,
) -> Result<(), Stop> {
    match program {
        Program::Aps { syntax, .. } => {
            let subject = aps::Subject::Program(&syntax.body);
            aps::Session::new(settings).run(subject, limits, output, &mut ()).map(drop)
        }
        Program::Fun(program) => {
            let session = &mut fun::Session::new(settings);
            let value = session.evaluate(program, program.root, limits, &mut ())?;
            value.print(output).map_err(|failure| failure.into_stop())
        }
    }
}
