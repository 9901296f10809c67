//! Reading the command line, with the two things that clap cannot be told declaratively.

use std::env;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};

use super::Cli;

/// Exits with status 2 on a mistake, and with 0 after `--help` or `--version`.
pub fn parse() -> Cli {
    let mut matches =
        Cli::command().try_get_matches().unwrap_or_else(|error| explain(error).exit());
    // Only Fun has semantics to choose from, so choosing one says what standard input holds.
    if chooses_semantics(&matches) {
        matches = with_fun_by_default(Cli::command()).get_matches();
    }
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

fn chooses_semantics(matches: &ArgMatches) -> bool {
    let matches = matches.subcommand().map_or(matches, |(_, inner)| inner);
    matches.ids().any(|id| id == "semantics")
        && matches.value_source("semantics") == Some(ValueSource::CommandLine)
}

fn with_fun_by_default(command: Command) -> Command {
    command
        .mut_args(|arg| if arg.get_id() == "language" { arg.default_value("fun") } else { arg })
        .mut_subcommands(with_fun_by_default)
}

/// A subcommand that is misspelt, or that comes after a flag, is taken for the file to compile.
/// The complaint would then be about the real file.
fn explain(error: clap::Error) -> clap::Error {
    if !matches!(error.kind(), ErrorKind::UnknownArgument | ErrorKind::ArgumentConflict) {
        return error;
    }
    let mut command = Cli::command();
    let names: Vec<_> = command.get_subcommands().map(|one| one.get_name().to_owned()).collect();
    let words: Vec<_> =
        env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let Some(first) = words.first().filter(|first| !names.contains(first)) else { return error };
    let is_near = |name: &&String| strsim::damerau_levenshtein(name, first) <= name.len() / 3;
    let message = match (words.iter().find(|word| names.contains(word)), names.iter().find(is_near))
    {
        (Some(late), _) => format!("the subcommand comes first: `apsc {late} [OPTIONS] FILE`"),
        (None, Some(near)) if !Path::new(first).exists() => {
            format!("there is no subcommand `{first}`; did you mean `{near}`?")
        }
        _ if error.get(ContextKind::InvalidSubcommand).is_some() => {
            "apsc compiles one file at a time; to name the output, use `-o OUT`".into()
        }
        _ => return error,
    };
    command.error(ErrorKind::InvalidSubcommand, message)
}
