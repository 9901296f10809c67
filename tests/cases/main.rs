//! Runs every APS program of `tests/cases/` and `examples/`: interpreted, and compiled for each
//! target with and without the optimiser and under collector stress. [`machine`] says how each
//! target's executables are run.
//!
//! A case says what it expects in comments:
//!
//! ```text
//! # out: 1 2 3            the values echoed (may be repeated)
//! # fails: KIND           a run-time error; after code, it is reported on that line
//! # refused               after the code that the diagnostic must point to
//! # memory: 48            the most MiB of resident memory that a native run on Linux may use
//! # flags: --int exact    more arguments for apsc
//! # smaller: 9000=90 ...  numbers to replace, in the whole file, under collector stress
//! ```

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

#[path = "../targets/machine.rs"]
mod machine;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use libtest_mimic::{Arguments, Trial};
use machine::Machine;
use regex_lite::{Captures, Regex};
use support::{Finished, Scratch};

const BUILDS: [(&str, &[&str]); 5] = [
    ("default", &[]),
    ("O0", &["-O0"]),
    ("native", &["--cpu", "native"]),
    ("stress", &["--gc-stress"]),
    ("limits", &["--gc-stress", "--stress-limits"]),
];

fn main() {
    let can_run = Machine::ALL.map(Machine::can_run);
    let can_measure = cfg!(target_os = "linux") && support::has_tool("time");
    let mut trials = Vec::new();
    for path in
        ["tests/cases", "examples"].into_iter().flat_map(|folder| support::files(folder, "aps"))
    {
        let case = Case::read(&path);
        trials.push(case.trial("eval", |case, scratch| case.check(&case.apsc(scratch, &["eval"]))));
        if case.directive("refused").is_some() {
            trials.push(case.trial("compile", |case, scratch| {
                case.check(&case.apsc(scratch, &["-o", "program"]));
                assert!(!scratch.path("program").exists(), "it left an executable");
            }));
            continue;
        }
        for (machine, can_run) in Machine::ALL.into_iter().zip(can_run) {
            for (build, flags) in BUILDS {
                // Only aarch64 has a limit of its own, which is the reach of a call.
                let has_own_limit = build == "limits" && machine.name() == "aarch64-linux";
                if ["native", "limits"].contains(&build) && !machine.is_native() && !has_own_limit {
                    continue;
                }
                let case =
                    if flags.contains(&"--gc-stress") { case.smaller() } else { case.clone() };
                let test = move |case: &Case, scratch: &Scratch| {
                    machine.compile(scratch, &case.arguments(&[&["--verify"], flags].concat()));
                    match case.words("memory").next() {
                        Some(limit) if can_measure && machine.is_native() => {
                            case.check_with_memory(scratch, limit.parse().unwrap());
                        }
                        _ => case.check(&machine.run(scratch)),
                    }
                };
                let way = format!("{}::{build}", machine.name());
                trials.push(case.trial(&way, test).with_ignored_flag(!can_run));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

#[derive(Clone)]
struct Case {
    file: String,
    text: String,
}

impl Case {
    fn read(path: &Path) -> Self {
        let file = path.file_name().unwrap().to_str().unwrap().into();
        Self { file, text: fs::read_to_string(path).unwrap() }
    }

    fn trial(&self, way: &str, test: impl FnOnce(&Self, &Scratch) + Send + 'static) -> Trial {
        let case = self.clone();
        Trial::test(format!("{}::{way}", self.file.trim_end_matches(".aps")), move || {
            let scratch = Scratch::new();
            scratch.write(&case.file, &case.text);
            test(&case, &scratch);
            Ok(())
        })
    }

    /// A directive's value, and its line if it follows code.
    fn directive(&self, name: &str) -> Option<(&str, Option<usize>)> {
        self.text.lines().zip(1..).find_map(|(line, number)| {
            let (code, value) = line.split_once(&format!("# {name}"))?;
            Some((value.trim_start_matches(':').trim(), (!code.is_empty()).then_some(number)))
        })
    }

    fn words(&self, directive: &str) -> impl Iterator<Item = &str> {
        self.directive(directive).map_or("", |found| found.0).split_whitespace()
    }

    fn smaller(&self) -> Self {
        let pairs: Vec<_> =
            self.words("smaller").map(|pair| pair.split_once('=').unwrap()).collect();
        let text = Regex::new("[0-9]+").unwrap().replace_all(&self.text, |number: &Captures| {
            pairs
                .iter()
                .find(|pair| pair.0 == &number[0])
                .map_or(&number[0], |pair| pair.1)
                .to_owned()
        });
        Self { file: self.file.clone(), text: text.into() }
    }

    /// These arguments, then the case's own.
    fn arguments<'a>(&'a self, first: &[&'a str]) -> Vec<&'a str> {
        first.iter().copied().chain(self.words("flags")).chain([self.file.as_str()]).collect()
    }

    fn apsc(&self, scratch: &Scratch, arguments: &[&str]) -> Finished {
        scratch.apsc(&self.arguments(arguments))
    }

    /// Runs the executable under GNU time, which gives its peak of memory.
    fn check_with_memory(&self, scratch: &Scratch, limit: u64) {
        let seconds = machine::TIME_LIMIT.as_secs().to_string();
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o", "peak", "timeout", &seconds, "./program"]);
        self.check(&support::run(command.current_dir(scratch.folder())));
        let report = String::from_utf8(scratch.read("peak")).unwrap();
        let mebibytes = report.lines().last().unwrap().parse::<u64>().unwrap() / 1024;
        assert!(mebibytes <= limit, "it used {mebibytes} MiB, over {limit}");
    }

    fn check(&self, run: &Finished) {
        let (status, (kind, line)) = match (self.directive("refused"), self.directive("fails")) {
            (Some((_, line)), _) => (1, ("error".into(), line)),
            (_, Some((kind, line))) => (3, (format!("run-time error: {kind}"), line)),
            (None, None) => (0, (String::new(), None)),
        };
        let listed = self.text.lines().filter_map(|line| Some(line.split_once("# out:")?.1));
        let output: String =
            listed.flat_map(str::split_whitespace).map(|value| format!("{value}\n")).collect();
        assert_eq!((run.status, &run.stdout), (Some(status), &output), "{}", run.stderr);
        let position = line.map(|line| format!("{}:{line}:", self.file)).unwrap_or_default();
        let is_reported = run.stderr.contains(&kind) && run.stderr.contains(&position);
        assert!(is_reported, "expected `{position} {kind}`, found:\n{}", run.stderr);
    }
}
