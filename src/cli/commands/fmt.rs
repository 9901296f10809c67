//! `apsc fmt`: rewrite files in the one layout.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::failure::{self, Failure, Outcome, quoted};
use crate::cli::flags::Messages;
use crate::cli::input;
use crate::cli::output::{self, Mode};
use crate::front;
use crate::front::Language;
use crate::text::source::{MAX_BYTES, Source};

#[derive(clap::Args)]
pub struct Args {
    /// The files or folders to rewrite; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Change nothing: print what would change as a unified diff, and exit with 1 if anything would
    #[arg(long)]
    diff: bool,
    /// The language of standard input [default: aps]
    #[arg(long)]
    language: Option<Language>,
    #[command(flatten)]
    messages: Messages,
}

pub fn run(args: Args) -> Outcome {
    failure::for_each(input::expand_folders(&args.files)?, |file| format_file(&file, &args))
}

fn format_file(file: &Path, args: &Args) -> Outcome {
    let before = input::read(file)?;
    let source = Source::decode(input::name(file, args.language), &before);
    let text = front::format(&source).map_err(|error| {
        args.messages.report(&source, &[error]);
        Failure::Refused
    })?;
    let after = source.encode(&text);
    if after.len() > MAX_BYTES {
        let (file, limit) = (quoted(file), MAX_BYTES >> 20);
        return Err(Failure::Usage(format!(
            "cannot format {file}: it would grow past {limit} MiB"
        )));
    }
    match (args.check || args.diff, after != before) {
        (true, true) => {
            let report = if args.diff {
                // The file's own line ends are kept where they can be, so that `patch` accepts it.
                let (old, new) = (str::from_utf8(&before), str::from_utf8(&after));
                let (old, new) = old.ok().zip(new.ok()).unwrap_or((source.text(), &text));
                output::diff(source.name(), old, new)
            } else {
                format!("{}\n", source.name())
            };
            // A reader that has gone away does not make the file formatted.
            output::print(report).unwrap_or_else(|failure| failure.report());
            Err(Failure::Refused)
        }
        (false, changed) if changed || input::is_standard_stream(file) => {
            output::write(file, &after, Mode::Data)
        }
        _ => Ok(()),
    }
}
