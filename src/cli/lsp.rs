//! `apsc lsp`: the language server, on standard input and output.

use super::failure::Outcome;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    unimplemented!()
}
