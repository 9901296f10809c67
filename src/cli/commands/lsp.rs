//! `apsc lsp`: the language server, on standard input and output.

use std::io;

use crate::cli::failure::{Failure, Outcome, plain_cause};
use crate::host::streams;
use crate::lsp::{self, Ending};
use crate::settings::{Edition, Integers, Level, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// Refuse what this level of the APS course does not have
    #[arg(long)]
    level: Option<Level>,
    /// Follow this edition of the APS course [default: all that any edition has]
    #[arg(long, value_name = "YEAR")]
    edition: Option<Edition>,
    /// What `int` is, which decides whether a long literal is refused
    #[arg(long = "int", value_name = "MODE", default_value_t, value_enum)]
    integers: Integers,
    /// Some editors pass this to every server; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    /// Some pass this too. It is not needed: when the editor ends, so does the server's input
    #[arg(long = "clientProcessId", value_name = "ID", hide = true)]
    client_process_id: Option<String>,
}

pub fn run(args: Args) -> Outcome {
    let Args { level, edition, integers, .. } = args;
    let settings = Settings { level, edition, integers, ..Settings::default() };
    let ending = streams::stdout().and_then(|output| lsp::serve(io::stdin(), output, settings));
    let ending = ending.map_err(|cause| {
        Failure::Usage(format!("cannot talk to the editor: {}", plain_cause(&cause)))
    })?;
    match ending {
        Ending::ShutDown => Ok(()),
        // The protocol asks for this status.
        Ending::Abandoned => Err(Failure::Reported(1)),
    }
}
