//! What `apsc check` says about right and wrong programs.
//!
//! A `.cases` file under tests/front/diagnostics holds short programs with a blank line between them; a
//! first line that starts with `--` gives flags. Its folder says what the verdict must be, and its
//! snapshot shows each program with its diagnostics. `INSTA_UPDATE=always` rewrites the snapshots.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::path::Path;

use crate::json::apply;
use crate::support::{Finished, apsc, files, run, run_with_input};
use serde_json::Value;

#[test]
fn accepted_programs_get_no_diagnostic() {
    for case in files("tests/front/diagnostics/accepted", "cases").iter().flat_map(|it| cases(it)) {
        let checked = case.check(&[]);
        assert_eq!((checked.status, &*checked.stderr), (Some(0), ""), "{}", case.program);
    }
}

#[test]
fn refused_programs_get_their_errors() {
    for file in files("tests/front/diagnostics/refused", "cases") {
        snapshot(file.file_stem().unwrap().to_str().unwrap(), &cases(&file), 1);
    }
}

#[test]
fn refused_conformance_cases_get_their_errors() {
    snapshot("conformance", &refused_conformance_cases(), 1);
}

#[test]
fn warnings_leave_the_program_accepted() {
    for file in files("tests/front/diagnostics/warned", "cases") {
        snapshot(file.file_stem().unwrap().to_str().unwrap(), &cases(&file), 0);
    }
}

/// Following the suggestions, one at a time, must never go round in circles, and must not turn a
/// program that parses into one that does not.
#[test]
fn suggested_fixes_lead_somewhere() {
    let files = files("tests/front/diagnostics/refused", "cases");
    let mut fixed = 0;
    for mut case in files.iter().flat_map(|it| cases(it)).chain(refused_conformance_cases()) {
        let original = case.program.clone();
        let mut steps = 0;
        while let Some(fix) = case.json().iter().find_map(|it| it["fixes"].get(0)) {
            case.program = apply(&case.program, fix);
            steps += 1;
            assert!(steps < 6, "the fixes never end for\n{original}");
        }
        if steps > 0 {
            let codes: Vec<_> = case.json().iter().map(|it| it["code"].to_string()).collect();
            let parses = codes.iter().all(|it| !it.contains("E00") && !it.contains("E01"));
            assert!(parses, "{original}\nbecame\n{}\nwith {codes:?}", case.program);
            fixed += usize::from(case.check(&[]).status == Some(0));
        }
    }
    assert!(fixed > 80, "only {fixed} programs were fixed");
}

#[test]
fn json_gives_spans_labels_and_fixes() {
    let case = Case::read("[ CONST count int 1; (* é *) ECHO cuont;\n  SET count 2 ]");
    let pretty: Vec<_> = case.json().iter().map(|it| format!("{it:#}")).collect();
    assert_snapshot("json", &pretty.join("\n"));
}

#[test]
fn every_code_is_explained_by_a_wrong_and_a_right_example() {
    let list = run(apsc().arg("explain")).stdout;
    let codes: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    let pages =
        files("src/front/explanations", "md").into_iter().map(|it| fs::read_to_string(it).unwrap());
    assert_eq!(codes.len(), pages.map(|page| page.matches("## ").count()).sum::<usize>());
    let manual = fs::read_to_string(crate::support::project_path("docs/diagnostics.md")).unwrap();
    for code in codes {
        assert!(manual.contains(code), "docs/diagnostics.md does not list {code}");
        let text = run(apsc().args(["explain", &code.to_lowercase()])).stdout;
        let [wrong, right] = ["Wrong", "Right"].map(|heading| example(&text, heading));
        let found: Vec<_> = wrong.json().iter().map(|it| it["code"].clone()).collect();
        assert_eq!(found, [code], "{text}");
        assert_eq!(right.json(), [] as [Value; 0], "{text}");
    }
}

#[test]
fn an_unknown_code_is_a_usage_error() {
    let finished = run(apsc().args(["explain", "E9999"]));
    assert_eq!(finished.status, Some(2));
    assert!(finished.stderr.contains("`apsc explain` lists"), "{finished:?}");
}

struct Case {
    flags: Vec<String>,
    program: String,
}

impl Case {
    fn read(text: &str) -> Self {
        let with_flags = text.split_once('\n').filter(|_| text.starts_with("--"));
        let (flags, program) = with_flags.unwrap_or(("", text));
        let flags = flags.split_whitespace().map(String::from).collect();
        Self { flags, program: program.trim_end().into() }
    }

    fn check(&self, more_flags: &[&str]) -> Finished {
        let mut command = apsc();
        command.args(["check", "-"]).args(&self.flags).args(more_flags);
        run_with_input(&mut command, self.program.as_bytes())
    }

    fn json(&self) -> Vec<Value> {
        let lines = self.check(&["--message-format", "json"]).stdout;
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn cases(file: &Path) -> Vec<Case> {
    fs::read_to_string(file).unwrap().split("\n\n").map(Case::read).collect()
}

fn refused_conformance_cases() -> Vec<Case> {
    let mut files = files("tests/cases", "aps");
    files.retain(|file| file.file_name().unwrap().to_str().unwrap().starts_with("refused-"));
    let read = |file| fs::read_to_string(file).unwrap().replace(" # refused", "");
    files.iter().map(|file| Case::read(&read(file))).collect()
}

fn snapshot(name: &str, cases: &[Case], status: i32) {
    let show = |case: &Case| {
        let checked = case.check(&[]);
        assert_eq!(checked.status, Some(status), "{}\n{}", case.program, checked.stderr);
        assert_ne!(checked.stderr, "", "{}", case.program);
        format!("---- check {}\n{}\n\n{}", case.flags.join(" "), case.program, checked.stderr)
    };
    let shown: Vec<_> = cases.iter().map(show).collect();
    assert_snapshot(name, &shown.concat().replace("check \n", "check\n"));
}

fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("diagnostics/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// The indented lines under a heading of an explanation. The heading may quote flags; one that
/// speaks of a shell has a command that writes the program, in place of the program.
fn example(explanation: &str, heading: &str) -> Case {
    let mut lines = explanation.lines().skip_while(|line| !line.starts_with(heading));
    let heading = lines.next().unwrap();
    let code: Vec<_> = lines.skip(1).map_while(|line| line.strip_prefix("    ")).collect();
    assert!(!code.is_empty(), "{explanation}");
    let mut program = code.join("\n");
    if heading.contains("shell") {
        program = run(std::process::Command::new("sh").args(["-c", &program])).stdout;
    }
    let flags = heading.split('`').nth(1).unwrap_or_default();
    Case { flags: flags.split_whitespace().map(String::from).collect(), program }
}
