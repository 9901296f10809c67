//! Running `apsc difftest` and `apsc grade`, and the student's implementation that they are tried on.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::Value;

use crate::support::{self, Finished, Scratch};

static STUDENT: LazyLock<PathBuf> = LazyLock::new(|| {
    let name = format!("student{}", env::consts::EXE_SUFFIX);
    let executable = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition", "2024", "-Cpanic=abort", "-Cstrip=symbols", "-o"]).arg(&executable);
    let built = support::run(rustc.arg(support::project_path("tests/testing/student/main.rs")));
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    executable
});

/// The command line of the student's `eval`, `check` or `fun`, with these bugs and habits.
pub fn student(tool: &str, switches: &str) -> String {
    format!("\"{}\" {tool} {{}} {switches}", STUDENT.display())
}

/// The flag that takes a tool, and its command line.
pub fn flag_and_student(tool: &str, switches: &str) -> [String; 2] {
    [if tool == "check" { "--typer" } else { "--evaluator" }.into(), student(tool, switches)]
}

/// The bugs that can be planted in these files of the student's.
pub fn bugs_in(files: &[&str]) -> Vec<String> {
    let mut bugs = Vec::new();
    for file in files {
        let text =
            fs::read_to_string(support::project_path(&format!("tests/testing/student/{file}.rs")));
        bugs.extend(
            text.unwrap()
                .split("bug(\"")
                .skip(1)
                .map(|rest| rest.split('"').next().unwrap().into()),
        );
    }
    bugs.sort();
    bugs.dedup();
    bugs
}

/// Runs a subcommand with these words, then these whole arguments. Commands may use `$APSC`.
pub fn apsc_in(scratch: &Scratch, words: &str, more: &[impl AsRef<str>]) -> Finished {
    let mut command = support::apsc();
    command.args(words.split_whitespace()).args(more.iter().map(AsRef::as_ref));
    support::run(command.env("APSC", support::APSC).current_dir(scratch.folder()))
}

pub fn difftest_in(scratch: &Scratch, words: &str, more: &[&str]) -> Finished {
    apsc_in(scratch, &format!("difftest {words}"), more)
}

pub fn difftest(words: &str, more: &[&str]) -> Finished {
    difftest_in(&Scratch::new(), words, more)
}

#[track_caller]
pub fn agrees(words: &str, more: &[&str]) -> String {
    let run = difftest(words, more);
    assert!(
        run.status == Some(0) && run.stdout.ends_with("no difference.\n"),
        "{words} {more:?}\n{}{}",
        run.stdout,
        run.stderr
    );
    run.stdout
}

#[track_caller]
pub fn finds(words: &str, more: &[&str], expected: &str) -> String {
    let run = difftest(words, more);
    assert!(
        run.status == Some(1) && run.stdout.contains(expected),
        "{words} {more:?}\n{}{}",
        run.stdout,
        run.stderr
    );
    run.stdout
}

pub fn grade(words: &str, more: &[impl AsRef<str>]) -> Finished {
    apsc_in(&Scratch::new(), &format!("grade --label test {words}"), more)
}

/// The JSON report on one of the student's tools.
pub struct Grades(pub Value);

impl Grades {
    #[track_caller]
    pub fn of(words: &str, tool: &str, switches: &str) -> Self {
        let run = grade(&format!("--format json {words}"), &flag_and_student(tool, switches));
        let grades = Self(serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}")));
        let status = i32::from(!grades.names("fail").is_empty());
        assert_eq!(run.status, Some(status), "{words} {tool} {switches}: {}", run.stderr);
        grades
    }

    pub fn checks(&self) -> &[Value] {
        self.0["checks"].as_array().unwrap()
    }

    /// The names of the checks with this status, without their part.
    pub fn names(&self, status: &str) -> Vec<&str> {
        let checks = self.checks().iter().filter(|check| check["status"] == status);
        checks.map(|check| check["name"].as_str().unwrap().split_once('/').unwrap().1).collect()
    }

    #[track_caller]
    pub fn assert_full_score(&self, context: &str) {
        let lost =
            self.checks().iter().filter(|it| it["status"] == "fail" || it["status"] == "blocked");
        assert_eq!(lost.take(3).collect::<Vec<_>>(), Vec::<&Value>::new(), "{context}");
    }
}
