//! `apsc check`: syntax and types only.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::failure::{self, Failure, Outcome, quoted};
use crate::cli::flags::{Flags, OneSemantics};
use crate::cli::input;
use crate::cli::output::{self, Mode};
use crate::front;
use crate::settings::Settings;
use crate::text::diagnostic::Code;
use crate::text::diagnostic::wording::count;
use crate::text::source::Source;

#[derive(clap::Args)]
pub struct Args {
    /// The programs or folders to check, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Apply the fixes and show the changes, if the program is then accepted
    #[arg(long)]
    fix: bool,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Leave out the warnings with this code, such as W0201
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = parse_warning)]
    allow: Vec<Code>,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Outcome {
    failure::for_each(input::expand_folders(&args.files)?, |file| check_file(&file, &args))
}

fn check_file(file: &Path, args: &Args) -> Outcome {
    let settings = args.flags.settings(args.semantics.semantics);
    let original = args.flags.read(file)?;
    let fixed = if args.fix { fix_file(file, &original, settings, &args.allow)? } else { None };
    let source = fixed.as_ref().unwrap_or(&original);
    let front::Analysis { program, mut diagnostics } = front::analyse(source, settings);
    diagnostics.retain(|diagnostic| !args.allow.contains(&diagnostic.code));
    if args.fix && input::is_standard_stream(file) {
        // Standard output has the program.
        args.flags.messages.report(source, &diagnostics);
    } else {
        args.flags.messages.report_as_result(source, &diagnostics)?;
    }
    if program.is_none() {
        if args.fix {
            let note = "is left as it was, since fixes alone do not make it right";
            failure::tell(&format!("note: {} {note}\n", quoted(Path::new(source.name()))));
        }
        return Err(Failure::Refused);
    }
    if args.deny_warnings && !diagnostics.is_empty() {
        let (file, warnings) =
            (quoted(Path::new(source.name())), count(diagnostics.len(), "warning"));
        failure::tell(&format!("error: {file} has {warnings}, and `--deny-warnings` is given\n"));
        return Err(Failure::Refused);
    }
    Ok(())
}

/// Rewrites a file if its fixes lead to a program that is accepted, and returns that program.
/// Standard input is always written to standard output, fixed or not.
fn fix_file(
    file: &Path,
    source: &Source,
    settings: Settings,
    allowed: &[Code],
) -> Outcome<Option<Source>> {
    let fixed = Some(front::fix(source, settings, allowed)).filter(|fixed| {
        fixed.text() != source.text() && front::verdict(fixed, settings).program.is_some()
    });
    if fixed.is_some() || input::is_standard_stream(file) {
        output::write(file, &source.encode(fixed.as_ref().unwrap_or(source).text()), Mode::Data)?;
    }
    if let Some(fixed) = &fixed {
        failure::tell(&output::diff(source.name(), source.text(), fixed.text()));
    }
    Ok(fixed)
}

fn parse_warning(name: &str) -> Result<Code, String> {
    Code::named(name).find(|code| !code.is_error()).ok_or_else(|| {
        let warnings = Code::ALL.iter().filter(|code| !code.is_error());
        let warnings: Vec<_> = warnings.map(|code| code.as_str()).collect();
        format!("only a warning can be allowed, and their codes are {}", warnings.join(", "))
    })
}
