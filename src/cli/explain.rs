//! `apsc explain`: what the code of a diagnostic means.

use super::failure::Outcome;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    unimplemented!()
}
