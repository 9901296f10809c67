//! The arguments of `apsc difftest`, and the plan that they describe.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{ArgGroup, ValueHint};
use regex_lite::Regex;

use crate::cli::failure::Outcome;
use crate::cli::flags::{self, Flags, LANGUAGE};
use crate::compiler::target::Target;
use crate::front::Language;
use crate::settings::{Level, Semantics, Settings};
use crate::testing::difftest::{
    Construct, Dialect, Plan, Programs, Subject, TyperVerdict, UserCommand,
};

const EXAMPLES: &str = "\
Examples:
  apsc difftest --evaluator './eval {}' --level aps1    Look for a bug in your evaluator
  apsc difftest --typer './check {}' --accepts '^ok'    Look for one in your type checker
  apsc difftest --evaluator './eval {}' samples/        Try it on your own programs
  apsc difftest --count 10000 --target riscv64          Look for one in apsc";

const GENERATED: &str = "Generated programs";
const YOURS: &str = "Your own implementation";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("yours").conflicts_with_all(["target", "gc_stress"]))]
pub struct Args {
    /// Programs, or folders to search for them [default: generate programs]
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    #[arg(conflicts_with_all = ["seed", "count", "without", "print"])]
    pub files: Vec<PathBuf>,
    /// The machine to compile for; another than this one needs qemu-user
    #[arg(long, value_name = "TRIPLE", value_parser = flags::parse_target)]
    target: Option<Target>,
    /// Collect at every allocation in all programs, not just in a tenth of the generated ones
    #[arg(long)]
    gc_stress: bool,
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

    /// Test this evaluator: a line of shell, with `{}` for the program's path
    #[arg(long, value_name = "COMMAND", group = "yours", help_heading = YOURS)]
    evaluator: Option<String>,
    /// Test this type checker; exit status 0 means that it accepts the program
    #[arg(long, value_name = "COMMAND", group = "yours", help_heading = YOURS)]
    typer: Option<String>,
    /// The checker accepts a program when a line of its output matches this regular expression
    #[arg(long, value_name = "PATTERN", requires = "typer", help_heading = YOURS)]
    #[arg(value_parser = parse_pattern, conflicts_with = "evaluator")]
    accepts: Option<Regex>,
    /// The checker refuses a program when a line of its output matches this one
    #[arg(long, value_name = "PATTERN", requires = "typer", help_heading = YOURS)]
    #[arg(value_parser = parse_pattern, conflicts_with_all = ["evaluator", "accepts"])]
    refuses: Option<Regex>,

    /// Try Exp and Fun under this semantics only [default: all four, or the first for `--evaluator`]
    #[arg(long, help_heading = LANGUAGE)]
    semantics: Option<Semantics>,
    #[command(flatten)]
    pub flags: Flags,
}

impl Args {
    pub fn plan(&self) -> Outcome<Plan> {
        let subjects = match (&self.evaluator, &self.typer) {
            (Some(command), _) => vec![Subject::Evaluator(UserCommand(command.clone()))],
            (_, Some(command)) => {
                vec![Subject::Typer(UserCommand(command.clone()), self.verdict())]
            }
            (None, None) => {
                let target = flags::target_or_host(self.target)?;
                [false, true].map(|optimise| Subject::Compiler { target, optimise }).into()
            }
        };
        let semantics = match self.semantics {
            None if !self.tests_yours() => Semantics::ALL.into(),
            one => vec![one.unwrap_or_default()],
        };
        Ok(Plan {
            subjects,
            settings: semantics.into_iter().map(|semantics| self.settings(semantics)).collect(),
            stress_collector: self.gc_stress,
            timeout: self.timeout,
            steps: self.steps,
            interrupted: Arc::default(),
        })
    }

    pub fn programs(&self) -> Programs {
        let settings = self.settings(Semantics::default());
        let without = self.without.clone();
        Programs {
            language: self.language(),
            dialect: Dialect { settings, course_only: self.tests_yours(), without },
            near_misses: self.typer.is_some(),
        }
    }

    fn language(&self) -> Language {
        self.flags.language.unwrap_or(Language::Aps)
    }

    fn tests_yours(&self) -> bool {
        self.evaluator.is_some() || self.typer.is_some()
    }

    fn settings(&self, semantics: Semantics) -> Settings {
        let settings = self.flags.settings(semantics);
        // Nobody else has apsc's extensions.
        let is_course =
            self.tests_yours() && self.files.is_empty() && self.language() == Language::Aps;
        Settings { level: settings.level.or(is_course.then_some(Level::Aps3)), ..settings }
    }

    fn verdict(&self) -> TyperVerdict {
        match (&self.accepts, &self.refuses) {
            (Some(pattern), _) => TyperVerdict::AcceptsIf(pattern.clone()),
            (_, Some(pattern)) => TyperVerdict::RefusesIf(pattern.clone()),
            (None, None) => TyperVerdict::ExitStatus,
        }
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

fn parse_pattern(pattern: &str) -> Result<Regex, regex_lite::Error> {
    regex_lite::RegexBuilder::new(pattern).multi_line(true).crlf(true).build()
}
