//! The arguments of `apsc difftest`, and the plan that they describe.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, ValueHint};

use super::implementation::{ImplementationFlags, parse_seconds};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::flags::{self, CpuChoice, Flags, LANGUAGE};
use crate::compiler::target::Target;
use crate::front::Language;
use crate::settings::{Level, Semantics, Settings};
use crate::testing::difftest::{Construct, Dialect, Plan, Programs, Stress, Subject};

const EXAMPLES: &str = "\
Examples:
  apsc difftest --evaluator './eval {}' --level aps1    Look for a bug in your evaluator
  apsc difftest --typer './check {}' --edition 2021     Look for one in your type checker
  apsc difftest --evaluator './eval {}' samples/        Try it on your own programs
  apsc difftest --count 10000 --target riscv64          Look for one in apsc";

const GENERATED: &str = "Generated programs";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("yours").conflicts_with_all(["target", "cpu", "gc_stress", "stress_limits"]))]
pub struct Args {
    /// Programs, or folders to search for them [default: generate programs]
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    #[arg(conflicts_with_all = ["seed", "count", "without", "print"])]
    pub files: Vec<PathBuf>,
    /// The machine to compile for; another than this one needs qemu-user or Wine
    #[arg(long, value_name = "TRIPLE", value_parser = flags::parse_target)]
    target: Option<Target>,
    /// Which instructions compiled programs may use
    #[arg(long, default_value = "baseline")]
    cpu: CpuChoice,
    /// Collect at every allocation in all programs, not just in a tenth of the generated ones
    #[arg(long)]
    gc_stress: bool,
    /// Compile all programs as if they were huge, not just a quarter of the generated ones
    #[arg(long)]
    stress_limits: bool,
    /// How long one run may take before it counts as a hang
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
    /// Skip a file that takes the interpreter more steps than this
    #[arg(long, value_name = "N", default_value_t = 500_000_000, requires = "files")]
    pub steps: u64,
    /// How many programs to try at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Where to save a program that shows a difference
    #[arg(long, value_name = "FOLDER", default_value = ".", value_hint = ValueHint::DirPath)]
    pub save: PathBuf,
    /// End with how the programs ended, and how many each pass of the optimiser changed
    #[arg(long)]
    pub statistics: bool,

    /// The seed of the first program; each next one has the next seed [default: random]
    #[arg(long, value_name = "N", help_heading = GENERATED)]
    pub seed: Option<u64>,
    /// How many programs to generate
    #[arg(long, value_name = "N", default_value_t = 1000, help_heading = GENERATED)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub count: u64,
    /// Leave out constructs that your implementation lacks, separated by commas
    #[arg(long, value_name = "CONSTRUCT", value_delimiter = ',', help_heading = GENERATED)]
    without: Vec<Construct>,
    /// Print the programs, with a blank line between them, and test nothing
    #[arg(long, help_heading = GENERATED)]
    pub print: bool,

    #[command(flatten)]
    pub yours: ImplementationFlags,

    /// Try Exp and Fun under this semantics only [default: all four, or the first for `--evaluator`]
    #[arg(long, help_heading = LANGUAGE)]
    semantics: Option<Semantics>,
    #[command(flatten)]
    pub flags: Flags,
}

impl Args {
    /// Somebody's command becomes its subject later, once its habits are known.
    pub fn plan(&self) -> Outcome<Plan> {
        if let Some(problem) = self.yours.stray_flag() {
            return Err(Failure::Usage(problem.into()));
        }
        let mut subjects = Vec::new();
        if !self.tests_yours() {
            let target = flags::target_or_host(self.target)?;
            let cpu = self.cpu.level(target)?;
            subjects.extend([false, true].map(|optimise| Subject::Compiler {
                target,
                optimise,
                cpu,
            }));
        }
        let semantics = match self.semantics {
            None if !self.tests_yours() => Semantics::ALL.into(),
            one => vec![one.unwrap_or_default()],
        };
        let settings = semantics.into_iter().map(|semantics| self.settings(semantics)).collect();
        Ok(Plan {
            subjects,
            stress: Stress { collector: self.gc_stress, limits: self.stress_limits },
            timeout: self.timeout,
            ..Plan::new(settings, self.steps)
        })
    }

    pub fn programs(&self) -> Programs {
        let settings = self.settings(Semantics::default());
        let without = self.without.clone();
        Programs {
            language: self.language(),
            dialect: Dialect { settings, course_only: self.tests_yours(), without },
            near_misses: self.yours.has_typer(),
            small: false,
        }
    }

    pub fn language(&self) -> Language {
        self.flags.language.unwrap_or(Language::Aps)
    }

    fn tests_yours(&self) -> bool {
        !self.yours.all().is_empty()
    }

    fn settings(&self, semantics: Semantics) -> Settings {
        let settings = self.flags.settings(semantics);
        // Nobody else has apsc's extensions.
        let is_course =
            self.tests_yours() && self.files.is_empty() && self.language() == Language::Aps;
        Settings { level: settings.level.or(is_course.then_some(Level::Aps3)), ..settings }
    }
}
