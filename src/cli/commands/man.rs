//! `apsc man`: the manual pages, made from the same text as `--help`.

use std::fs;
use std::path::PathBuf;

use clap::{CommandFactory, ValueHint};
use clap_mangen::Man;

use super::Cli;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;

#[derive(clap::Args)]
pub struct Args {
    /// Write a page for each subcommand to this folder, in place of printing the main one
    #[arg(value_hint = ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    let command = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = args.folder {
        return fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(command, &folder))
            .map_err(|cause| Failure::file("write to", &folder, &cause));
    }
    let mut page = Vec::new();
    Man::new(command).render(&mut page).map_err(Failure::stdout)?;
    output::print(page)
}
