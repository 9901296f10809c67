//! The flags that several subcommands share.

use std::io::{self, IsTerminal};
use std::path::Path;

use anstream::AutoStream;
use clap::{ColorChoice, ValueEnum};

use super::failure::{self, Failure, Outcome};
use super::{input, output};
use crate::compiler::Cpu;
use crate::compiler::target::Target;
use crate::front::{self, Language, Program};
use crate::host::processor;
use crate::settings::{Edition, Integers, Level, Semantics, Settings};
use crate::text::diagnostic::Diagnostic;
use crate::text::source::Source;

/// How to read a program, and how to say what is wrong with it.
#[derive(clap::Args)]
pub struct Flags {
    /// Refuse what this level of the APS course does not have
    #[arg(long, help_heading = LANGUAGE)]
    pub level: Option<Level>,
    /// Follow this edition of the APS course [default: all that any edition has]
    #[arg(long, value_name = "YEAR", help_heading = LANGUAGE)]
    pub edition: Option<Edition>,
    /// What arithmetic does past 64 bits
    #[arg(long = "int", value_name = "MODE", default_value_t, value_enum, help_heading = LANGUAGE)]
    pub integers: Integers,
    /// The language of a program with no file name [default: aps, or fun with `--semantics`]
    #[arg(long, help_heading = LANGUAGE)]
    pub language: Option<Language>,
    #[command(flatten)]
    pub messages: Messages,
}

/// The heading in `--help` of the flags that change what a program means.
pub const LANGUAGE: &str = "Language";

/// `--semantics`, apart from [`Flags`] because some subcommands also take `all`.
#[derive(clap::Args)]
pub struct OneSemantics {
    /// How Exp and Fun bind and evaluate names
    #[arg(long, default_value_t, value_enum, help_heading = LANGUAGE)]
    pub semantics: Semantics,
}

#[derive(clap::Args)]
pub struct Messages {
    /// When to colour messages; `auto` does on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t, value_enum, help_heading = "Messages")]
    color: ColorChoice,
    /// How to write diagnostics
    #[arg(long, value_name = "FORMAT", default_value_t, value_enum, help_heading = "Messages")]
    message_format: MessageFormat,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum MessageFormat {
    /// Annotated source, on standard error
    #[default]
    Human,
    /// One object a line: on standard output for `check`, otherwise on standard error
    Json,
}

impl Flags {
    pub fn settings(&self, semantics: Semantics) -> Settings {
        Settings { level: self.level, edition: self.edition, integers: self.integers, semantics }
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: &Path) -> Outcome<Source> {
        let bytes = input::read(path)?;
        // `apsc run prog`, where `prog` was compiled from `prog.aps`.
        if let Some(meant) =
            is_machine_code(&bytes).then(|| input::source_with_ending(path)).flatten()
        {
            let (path, meant) = (failure::quoted(path), failure::quoted(&meant));
            failure::tell(&format!("note: {path} is an executable; did you mean {meant}?\n"));
        }
        Ok(Source::decode(input::name(path, self.language), &bytes))
    }

    /// Checks a program and reports its diagnostics. It fails if the program is refused.
    pub fn accept(&self, source: &Source, settings: Settings) -> Outcome<Program> {
        let analysis = front::analyse(source, settings);
        self.messages.report(source, &analysis.diagnostics);
        analysis.program.ok_or(Failure::Refused)
    }
}

impl Messages {
    /// Writes diagnostics to standard error, since standard output belongs to the program.
    pub fn report(&self, source: &Source, diagnostics: &[Diagnostic]) {
        self.list(source, diagnostics);
        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        if let (MessageFormat::Human, Some(error)) = (self.message_format, first_error) {
            let code = error.code.as_str();
            failure::tell(&format!("For more about this error, run `apsc explain {code}`.\n"));
        }
    }

    /// Like [`Self::report`], with no advice to run another command.
    pub fn list(&self, source: &Source, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            failure::tell(&match self.message_format {
                MessageFormat::Human => diagnostic.render(source, self.colours(io::stderr())),
                MessageFormat::Json => json_line(diagnostic, source),
            });
        }
    }

    /// Like [`Self::report`] where diagnostics are the result: JSON goes to standard output.
    pub fn report_as_result(&self, source: &Source, diagnostics: &[Diagnostic]) -> Outcome {
        match self.message_format {
            MessageFormat::Human => self.report(source, diagnostics),
            MessageFormat::Json => {
                let lines: String = diagnostics.iter().map(|one| json_line(one, source)).collect();
                output::print(lines)?;
            }
        }
        Ok(())
    }

    /// Whether what is written to that stream should be in colour.
    pub fn colours(&self, stream: impl anstream::stream::RawStream + IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => AutoStream::choice(&stream) != anstream::ColorChoice::Never,
        }
    }
}

/// Whether a file starts like an ELF, a Mach-O or a PE file.
fn is_machine_code(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0x7f, b'E', b'L', b'F', ..] | [0xcf, 0xfa, 0xed, 0xfe, ..] | [b'M', b'Z', _, 0, ..]
    )
}

fn json_line(diagnostic: &Diagnostic, source: &Source) -> String {
    format!("{}\n", diagnostic.to_json(source).trim_end())
}

/// The value of `--cpu`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CpuChoice {
    /// Runs on every processor of the target
    Baseline,
    /// May use every instruction of this machine, and may not run on another
    Native,
}

impl CpuChoice {
    pub fn level(self, target: Target) -> Outcome<Cpu> {
        match self {
            Self::Baseline => Ok(Cpu::Baseline),
            Self::Native
                if Target::host().map(Target::architecture) != Some(target.architecture()) =>
            {
                let triple = target.triple();
                Err(Failure::Usage(format!(
                    "`--cpu native` is for this machine's processor, and {triple} has another"
                )))
            }
            Self::Native if processor::has_fast_avx512() => Ok(Cpu::Avx512),
            Self::Native if processor::has_avx2() => Ok(Cpu::Avx2),
            Self::Native => Ok(Cpu::Baseline),
        }
    }
}

pub fn target_or_host(target: Option<Target>) -> Outcome<Target> {
    target.or_else(Target::host).ok_or_else(|| {
        Failure::Usage("this machine is not among `apsc targets`; name one with `--target`".into())
    })
}

/// Reads the value of `--target`.
pub fn parse_target(name: &str) -> Result<Target, String> {
    Target::named(name).ok_or_else(|| {
        let triples: Vec<_> = Target::ALL.iter().map(|target| target.triple()).collect();
        format!("the targets are {}", triples.join(", "))
    })
}
