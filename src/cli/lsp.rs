//! `apsc lsp`: the language server, on standard input and output.

use lsp_server::Connection;

use super::failure::{Failure, Outcome, plain_cause};
use crate::lsp::{self, Ending};
use crate::settings::{Integers, Level, Settings};

#[derive(clap::Args)]
pub struct Args {
    /// Refuse what this level of the APS course does not have
    #[arg(long)]
    level: Option<Level>,
    /// What `int` is, which decides whether a long literal is refused
    #[arg(long = "int", value_name = "MODE", default_value_t, value_enum)]
    integers: Integers,
    /// Some editors pass this to every server; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(args: Args) -> Outcome {
    let settings = Settings { level: args.level, integers: args.integers, ..Settings::default() };
    let (connection, threads) = Connection::stdio();
    let ending = lsp::serve(connection, settings);
    threads.join().map_err(|cause| {
        Failure::Usage(format!("cannot talk to the editor: {}", plain_cause(&cause)))
    })?;
    match ending {
        Ending::ShutDown => Ok(()),
        // The protocol asks for this status.
        Ending::Abandoned => Err(Failure::Reported(1)),
    }
}
