//! `apsc derive`: the derivation tree of a program.

use super::failure::Outcome;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    unimplemented!()
}
