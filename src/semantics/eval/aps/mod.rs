//! The evaluation rules of APS3, section 5.3 of the course's formulary.
//!
//! There is a method for each form of judgement, and a rule is found by searching for its name in
//! [`Rule`]. The environment `ρ` is an argument, the store `σ` is Rust's heap, and the output `ω` is
//! written as it grows.
//!
//! One thing departs from a plain recursion. The last premise of a call, the callee's body, is not
//! evaluated on the spot: it is handed back as a [`calls::Call`] until it reaches a rule that has
//! more to do. A call in tail position thus runs after its caller's frames are gone.

mod calls;
mod captures;
mod commands;
mod expressions;
mod places;
mod primitives;
pub mod recorder;
mod rule;
pub mod value;

use std::io::{self, Write};

use self::captures::Captures;
use self::recorder::{ApsRecorder, Conclusion, Subject};
use self::value::Environment;
use super::failure::Outcome;
use super::{Limits, Steps};
use crate::front::aps::syntax::ast::{Expr, Program};
use crate::settings::{Edition, Integers, Settings};

pub use rule::Rule;

struct Interpreter<'a, 'p, R> {
    integers: Integers,
    short_circuits: bool,
    course_only: bool,
    steps: Steps,
    /// How many variables and vectors have been made, which numbers the next one.
    allocations: u64,
    captures: Captures<'p>,
    output: &'a mut dyn Write,
    recorder: &'a mut R,
}

/// `⊢ p ⇝ (σ, ω)`
pub fn run<'p>(
    program: &'p Program,
    settings: Settings,
    limits: Limits,
    output: &mut dyn Write,
    recorder: &mut impl ApsRecorder<'p>,
) -> Outcome<()> {
    let mut interpreter = Interpreter::new(settings, limits, output, recorder);
    let root = interpreter.recorder.mark();
    interpreter.recorder.open(Subject::Program(&program.body), &Environment::EMPTY);
    interpreter.recorder.rule(Rule::Prog);
    let block = interpreter.recorder.mark();
    let flow = interpreter.block(&Environment::EMPTY, &program.body)?;
    interpreter.finish(block, flow)?;
    interpreter.recorder.conclude(root, Conclusion::Nothing);
    Ok(())
}

/// Evaluates a lone expression, for the sake of its derivation. It has no way to echo.
pub fn run_expression<'p>(
    expression: &'p Expr,
    settings: Settings,
    limits: Limits,
    recorder: &mut impl ApsRecorder<'p>,
) -> Outcome<()> {
    let output = &mut io::sink();
    Interpreter::new(settings, limits, output, recorder)
        .expression(&Environment::EMPTY, expression)?;
    Ok(())
}

impl<'a, R> Interpreter<'a, '_, R> {
    fn new(
        settings: Settings,
        limits: Limits,
        output: &'a mut dyn Write,
        recorder: &'a mut R,
    ) -> Self {
        let (integers, course_only) = (settings.integers, limits.course_only);
        let (steps, captures) = (Steps::new(limits), Captures::default());
        let short_circuits = settings.edition != Some(Edition::Y2019);
        Self {
            integers,
            short_circuits,
            course_only,
            steps,
            allocations: 0,
            captures,
            output,
            recorder,
        }
    }
}
