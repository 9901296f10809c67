//! Exp and Fun, through the binary.
//!
//! A file in tests/semantics/fun starts with `# gives:` and its result, or its four results in the order of
//! `SEMANTICS`. A result is a value, the kind of a run-time error, or `loops`. A file in
//! tests/semantics/fun/messages has a snapshot of what `apsc check` says of it.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Finished, Scratch, apsc, files, project_path, run, run_with_input};

const SEMANTICS: [&str; 4] = ["eager-static", "eager-dynamic", "lazy-static", "lazy-dynamic"];

fn sources(folder: &str) -> Vec<PathBuf> {
    [files(folder, "exp"), files(folder, "fun")].concat()
}

fn expected(case: &Path) -> Vec<String> {
    let text = fs::read_to_string(case).unwrap();
    let results = text.lines().next().unwrap().strip_prefix("# gives: ").unwrap();
    results.split(", ").map(String::from).cycle().take(SEMANTICS.len()).collect()
}

/// A value or a report, as a `# gives:` line writes it.
fn result(text: &str) -> String {
    let kind = text.split("run-time error: ").last().unwrap().split(':').next().unwrap();
    kind.trim().replace("step limit reached", "loops")
}

fn all_results(case: &Path) -> Vec<String> {
    let done = run(apsc().args(["eval", "--semantics", "all", "--steps", "5000"]).arg(case));
    assert_eq!(done.status, Some(0), "{case:?}: {}", done.stderr);
    let rows = done.stdout.lines().zip(SEMANTICS);
    rows.map(|(row, semantics)| result(row.strip_prefix(semantics).unwrap())).collect()
}

fn on_stdin(arguments: &[&str], text: &str) -> Finished {
    run_with_input(apsc().args(arguments).args(["--language", "fun", "-"]), text.as_bytes())
}

#[test]
fn the_interpreter_gives_each_result() {
    for case in sources("tests/semantics/fun") {
        assert_eq!(all_results(&case), expected(&case), "{case:?}");
    }
}

#[test]
fn executables_end_as_the_interpreter_does() {
    for case in sources("tests/semantics/fun") {
        for (semantics, expected) in SEMANTICS.into_iter().zip(expected(&case)) {
            let by = |command| run(apsc().args([command, "--semantics", semantics]).arg(&case));
            if expected != "loops" {
                assert_eq!(by("run"), by("eval"), "{case:?} under {semantics}");
            }
        }
    }
}

#[test]
fn formatting_keeps_results_and_comments_and_is_idempotent() {
    let scratch = Scratch::new();
    for case in sources("tests/semantics/fun") {
        let original = fs::read_to_string(&case).unwrap();
        let formatted = on_stdin(&["fmt"], &original).stdout;
        assert_eq!(on_stdin(&["fmt"], &formatted).stdout, formatted, "{case:?}");
        for opening in ["#", "(*"] {
            assert_eq!(formatted.matches(opening).count(), original.matches(opening).count());
        }
        assert_eq!(all_results(&scratch.write("case.fun", formatted)), expected(&case), "{case:?}");
    }
}

#[test]
fn long_terms_are_broken_into_lines() {
    let sum = ["argument"; 12].join("+");
    let text = format!(
        "fun f argument={sum};let val g=fn a b⇒(a)(b) in let first=[g f] 1 in \
         let second=g (fn x=>(x*x)+(x+1)) first in first*(second+first)*second end"
    );
    insta::assert_snapshot!(on_stdin(&["fmt"], &text).stdout);
}

#[test]
fn mistakes_are_explained() {
    for case in sources("tests/semantics/fun/messages") {
        let name = case.file_name().unwrap().to_str().unwrap();
        let done = run(apsc().args(["check", name]).current_dir(case.parent().unwrap()));
        assert_eq!(done.status, Some(if name.starts_with("warning") { 0 } else { 1 }), "{name}");
        insta::assert_snapshot!(name, done.stderr);
    }
}

#[test]
fn errors_are_reported_where_they_happen() {
    for (term, report) in [
        ("1 + (2 + x)", "1:10: run-time error: unbound variable: `x`\n"),
        ("1 + 2 * (fn x => x)", "1:7: run-time error: not a number\n"),
        ("1 + (2) 3", "1:5: run-time error: not a function\n"),
    ] {
        let done = on_stdin(&["eval"], term);
        assert_eq!(done.status, Some(3));
        assert!(done.stderr.ends_with(report), "{term}: {}", done.stderr);
    }
}

#[test]
fn integers_follow_the_flag() {
    let square = "4294967296 * 4294967296";
    assert_eq!(on_stdin(&["eval", "--int", "exact"], square).stdout, "18446744073709551616\n");
    assert_eq!(on_stdin(&["eval", "--int", "wrap"], square).stdout, "0\n");
}

#[test]
fn sequences_may_be_long_and_nesting_is_limited() {
    let count = 10_000;
    let declarations: String = (0..count).map(|n| format!("val x{n} = {n};\n")).collect();
    let lets = "let one = 1 in ".repeat(count);
    let sum: String = (0..count).map(|n| format!(" + x{n}")).collect();
    let long = format!("{declarations}{lets}(fn x => x) one{sum}");
    let formatted = on_stdin(&["fmt"], &long).stdout;
    assert_eq!(on_stdin(&["eval"], &formatted).stdout, "49995001\n");

    for (open, close) in [("(", ")"), ("fn x => ", ""), ("let x = ", " in x")] {
        let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(on_stdin(&["eval"], &nested(2000)).status, Some(0), "{open}");
        for depth in [2001, 10_000] {
            assert!(on_stdin(&["eval"], &nested(depth)).stderr.contains("deeper than 2000"));
        }
    }
}

#[test]
fn the_church_example_counts_to_42() {
    assert_eq!(all_results(&project_path("examples/church.fun"))[0], "42");
}
