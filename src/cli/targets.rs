//! `apsc targets`: the machines that apsc compiles for.

use super::failure::Outcome;
use super::output;
use crate::compiler::target::Target;

pub fn run() -> Outcome {
    let lines = Target::ALL.iter().map(|target| format!("{}\n", target.triple()));
    output::print(lines.collect::<String>())
}
