//! The flags that describe somebody's own implementation, for `difftest` and `grade`.

use std::time::Duration;

use regex_lite::Regex;

use crate::testing::difftest::habits::{self, Implementation, VerdictFormat};

const HEADING: &str = "Your own implementation";

#[derive(clap::Args)]
pub struct ImplementationFlags {
    /// Test this evaluator: a line of shell, with `{}` for the program's path
    #[arg(long, value_name = "COMMAND", group = "yours", help_heading = HEADING)]
    evaluator: Option<String>,
    /// The evaluator's values are in what this regular expression matches [default: worked out]
    #[arg(long, value_name = "PATTERN", requires = "evaluator", help_heading = HEADING)]
    #[arg(value_parser = habits::pattern)]
    prints: Option<Regex>,
    /// Test this type checker: a line of shell, with `{}` for the program's path
    #[arg(long, value_name = "COMMAND", group = "yours", help_heading = HEADING)]
    typer: Option<String>,
    /// The checker accepts a program when its output matches this regular expression [default: worked out]
    #[arg(long, value_name = "PATTERN", requires = "typer", help_heading = HEADING)]
    #[arg(value_parser = habits::pattern)]
    accepts: Option<Regex>,
    /// The checker refuses a program when its output matches this one
    #[arg(long, value_name = "PATTERN", requires = "typer", help_heading = HEADING)]
    #[arg(value_parser = habits::pattern, conflicts_with = "accepts")]
    refuses: Option<Regex>,
}

impl ImplementationFlags {
    /// The evaluator, then the checker, of those that are given.
    pub fn all(&self) -> Vec<Implementation> {
        let accepts = self.accepts.clone().map(VerdictFormat::AcceptsIf);
        let verdict = accepts.or(self.refuses.clone().map(VerdictFormat::RefusesIf));
        let prints = self.prints.clone();
        let evaluator =
            self.evaluator.clone().map(|command| Implementation::Evaluator { command, prints });
        let typer = self.typer.clone().map(|command| Implementation::Typer { command, verdict });
        evaluator.into_iter().chain(typer).collect()
    }

    pub fn has_typer(&self) -> bool {
        self.typer.is_some()
    }

    /// The flag that describes a command that is not given. clap lets this pass when the missing
    /// flag conflicts with one that is there.
    pub fn stray_flag(&self) -> Option<&'static str> {
        let has_verdict = self.accepts.is_some() || self.refuses.is_some();
        match (&self.evaluator, &self.typer) {
            (None, _) if self.prints.is_some() => Some("`--prints` is for `--evaluator`"),
            (_, None) if has_verdict => Some("`--accepts` and `--refuses` are for `--typer`"),
            _ => None,
        }
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}
