//! Reading the command line, with the few things that clap cannot be told declaratively.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use clap::error::{ContextKind, ErrorKind};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};

use super::commands::Cli;
use super::failure::Outcome;
use super::output;
use crate::host;

/// Gives `None` once `--help` or `--version` has been answered.
pub fn parse() -> Outcome<Option<Cli>> {
    let words = with_optimisation_level(host::arguments().collect());
    match try_parse(&words).map_err(|error| explain(error, &words)) {
        Ok(cli) => Ok(Some(cli)),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(answer) => {
            let text = answer.render();
            let is_plain = AutoStream::choice(&io::stdout()) == ColorChoice::Never;
            output::print(if is_plain { text.to_string() } else { text.ansi().to_string() })?;
            Ok(None)
        }
    }
}

fn try_parse(words: &[OsString]) -> Result<Cli, clap::Error> {
    let mut matches = Cli::command().try_get_matches_from(words)?;
    // Only Fun has semantics to choose from, so choosing one says what standard input holds.
    if chooses_semantics(&matches) {
        matches = with_fun_by_default(Cli::command()).try_get_matches_from(words)?;
    }
    Cli::from_arg_matches(&matches)
}

/// `-O` alone means `-O1`. clap would take the file that follows it for its level.
fn with_optimisation_level(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_level = |word: &OsString| word.to_str().is_some_and(|word| word.parse::<u8>().is_ok());
    for index in 0..words.iter().take_while(|word| *word != "--").count() {
        if words[index] == "-O" && !words.get(index + 1).is_some_and(is_level) {
            words[index].push("1");
        }
    }
    words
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
fn explain(error: clap::Error, words: &[OsString]) -> clap::Error {
    if !matches!(error.kind(), ErrorKind::UnknownArgument | ErrorKind::ArgumentConflict) {
        return error;
    }
    let mut command = Cli::command();
    let names: Vec<_> = command.get_subcommands().map(|one| one.get_name().to_owned()).collect();
    let words: Vec<_> =
        words.iter().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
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
