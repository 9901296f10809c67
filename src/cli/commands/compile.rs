//! `apsc FILE`: compile a program to an executable, or stop at one of the stages.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::failure::{Failure, Outcome};
use crate::cli::flags::{self, CpuChoice, Flags, OneSemantics};
use crate::cli::input::is_standard_stream;
use crate::cli::output::{self, Mode};
use crate::compiler::target::{Feature, Target};
use crate::compiler::{self, Emit, Options};
use crate::settings::Settings;

#[derive(clap::Args)]
pub struct Args {
    /// The program to compile, or `-` for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Where to write the result [default: the file's stem, in the current folder]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The machine to compile for, among `apsc targets` [default: this one]
    #[arg(long, value_name = "TRIPLE", value_parser = flags::parse_target)]
    target: Option<Target>,
    /// Write a stage of the compiler in place of an executable; text goes to standard output
    #[arg(long, value_name = "STAGE")]
    emit: Option<Emit>,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    semantics: OneSemantics,
    #[command(flatten)]
    flags: Flags,
}

/// The flags that choose what code is generated.
#[derive(clap::Args)]
pub struct CodeFlags {
    /// `-O0` skips the optimiser; `-O` or any other level runs all of it
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3))]
    optimisation: Option<u8>,
    /// Which instructions may be used [default: baseline, or native for `apsc run`]
    #[arg(long)]
    cpu: Option<CpuChoice>,
    /// Write debugging information for gdb
    #[arg(short = 'g')]
    debug: bool,
    /// Collect garbage at every allocation, to test the collector
    #[arg(long, hide_short_help = true)]
    gc_stress: bool,
    /// Compile as if every function and closure were huge, to test the compiler
    #[arg(long, hide_short_help = true)]
    stress_limits: bool,
    /// Verify the intermediate code after every pass, to test the compiler
    #[arg(long, hide_short_help = true)]
    verify: bool,
}

pub fn run(args: Args) -> Outcome {
    let file = args.file.unwrap_or_default();
    let source = args.flags.read(&file)?;
    let target = flags::target_or_host(args.target)?;
    let output = args.output.unwrap_or_else(|| default_output(&file, args.emit, target));
    if args.emit == Some(Emit::Obj) {
        target.require(Feature::ObjectFile).map_err(Failure::Usage)?;
    }
    output::protect_source(&output, &file)?;
    let is_binary = matches!(args.emit, None | Some(Emit::Obj));
    if is_binary && is_standard_stream(&output) && io::stdout().is_terminal() {
        return Err(Failure::Usage("will not write machine code to a terminal".into()));
    }

    let settings = args.flags.settings(args.semantics.semantics);
    let program = args.flags.accept(&source, settings)?;
    let options =
        Options { emit: args.emit, ..args.code.options(settings, target, CpuChoice::Baseline)? };
    let compiled = compiler::compile(&source, &program, &options)?;
    let mode = if args.emit.is_none() { Mode::Executable } else { Mode::Data };
    output::write(&output, &compiled.bytes, mode)
}

fn default_output(file: &Path, emit: Option<Emit>, target: Target) -> PathBuf {
    let suffix = target.executable_suffix();
    let stem = file.file_stem().filter(|&stem| stem != "-");
    match (emit, stem) {
        (None, Some(stem)) => OsString::from_iter([stem, suffix.as_ref()]).into(),
        (None, None) if suffix.is_empty() => "a.out".into(),
        (None, None) => format!("a{suffix}").into(),
        (Some(Emit::Obj), Some(stem)) => Path::new(stem).with_added_extension("o"),
        (Some(Emit::Obj), None) => "a.o".into(),
        (Some(_), _) => "-".into(),
    }
}

impl CodeFlags {
    /// The options that make an executable.
    pub fn options(
        &self,
        settings: Settings,
        target: Target,
        default_cpu: CpuChoice,
    ) -> Outcome<Options> {
        if self.debug {
            target.require(Feature::DebugInformation).map_err(Failure::Usage)?;
        }
        let folder = self.debug.then(std::env::current_dir).transpose();
        let folder = folder.map_err(|cause| Failure::file("find", Path::new("."), &cause))?;
        Ok(Options {
            optimise: self.optimisation != Some(0),
            debug_folder: folder.map(|folder| folder.to_string_lossy().into_owned()),
            stress_collector: self.gc_stress,
            stress_limits: self.stress_limits,
            cpu: self.cpu.unwrap_or(default_cpu).level(target)?,
            verify: self.verify,
            ..Options::new(settings, target)
        })
    }
}
