//! `apsc grade` on every bug that the student's implementation can have, alone and five at a time.
//!
//! `APSC_GRADE_ROUNDS=N` makes the trial longer: generated programs are tried after every bug, and
//! N random sets of five bugs are planted in each tool. With `--nocapture`, it prints its figures.

use crate::commands::{Grades, bugs_in};

const MAX_FAILURES: usize = 8;

fn rounds() -> Option<usize> {
    std::env::var("APSC_GRADE_ROUNDS").ok().map(|rounds| rounds.parse().unwrap())
}

fn each_bug_fails_a_few_checks(words: &str, tool: &str, files: &[&str]) {
    let words = format!("{words} --count {}", if rounds().is_some() { 30 } else { 0 });
    // The parser is the same for both tools, so the short trial tries its bugs on one.
    let files = if rounds().is_none() && tool == "check" { &files[..1] } else { files };
    let mut bugs = bugs_in(files);
    bugs.retain(|bug| bug != "while-hangs");
    let (mut failures, mut too_few_or_many) = (Vec::new(), Vec::new());
    for bug in &bugs {
        let grades = Grades::of(&words, tool, bug);
        let failed = grades.names("fail");
        println!("{tool} {bug}: {failed:?}, {} blocked", grades.names("blocked").len());
        if !(1..=MAX_FAILURES).contains(&failed.len()) {
            too_few_or_many.push(format!("{bug}: {failed:?}"));
        }
        failures.push(failed.iter().map(|&name| name.to_owned()).collect());
    }
    assert!(too_few_or_many.is_empty(), "{too_few_or_many:#?}");
    five_at_a_time(&words, tool, &bugs, &failures);
}

/// A bug is seen when a check that it fails alone is failed or blocked, since one bug may hide
/// behind another. Two may even cancel out, so a few go unseen.
fn five_at_a_time(words: &str, tool: &str, bugs: &[String], failures: &[Vec<String>]) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut planted, mut failed, mut seen) = (0, 0, 0);
    for _ in 0..rounds().unwrap_or(2) {
        let chosen = rng.choose_multiple(0..bugs.len(), 5);
        let switches = chosen.iter().map(|&bug| &*bugs[bug]).collect::<Vec<_>>().join(" ");
        let run = crate::commands::grade(
            &format!("--format json {words}"),
            &crate::commands::flag_and_student(tool, &switches),
        );
        let grades = Grades(serde_json::from_str(&run.stdout).unwrap());
        assert!(
            (1..=MAX_FAILURES * chosen.len()).contains(&grades.names("fail").len()),
            "{switches}: {}",
            run.stderr
        );
        for bug in chosen {
            let has =
                |status| failures[bug].iter().any(|name| grades.names(status).contains(&&**name));
            if !has("fail") {
                println!(
                    "{tool} {}: {} among {switches}",
                    bugs[bug],
                    if has("blocked") { "blocked" } else { "unseen" }
                );
            }
            planted += 1;
            failed += usize::from(has("fail"));
            seen += usize::from(has("fail") || has("blocked"));
        }
    }
    println!(
        "{tool}: {} bugs alone; of {planted} in sets, {failed} fail and {seen} are seen",
        bugs.len()
    );
    assert!(10 * seen >= 9 * planted);
}

#[test]
fn bugs_of_an_evaluator() {
    each_bug_fails_a_few_checks("--edition 2021", "eval", &["evaluate", "syntax"]);
}

#[test]
fn bugs_of_a_checker() {
    each_bug_fails_a_few_checks("--edition 2021", "check", &["check", "syntax"]);
}

#[test]
fn bugs_of_an_evaluator_of_fun() {
    each_bug_fails_a_few_checks("--semantics eager-static", "fun", &["fun"]);
}

#[test]
fn five_separate_bugs_each_get_their_own_failure() {
    let bugs =
        "div-rounds-down dynamic-procedures if-leaks adr-copies loop-ignores-return reversed";
    assert_eq!(
        Grades::of("", "eval", bugs).names("fail"),
        [
            "div-negative-dividend",
            "block-names-end",
            "procedure-static-scope",
            "write-through-address",
            "return-from-loop"
        ]
    );
    let bugs = "if-branches set-constant call-arguments index-type may-return-is-enough ok-ko";
    let grades = Grades::of("", "check", bugs);
    for check in [
        "if-second-branch",
        "set-constant",
        "call-argument-type",
        "nth-index",
        "first-block-may-not-return",
    ] {
        assert!(grades.names("fail").contains(&check), "{check}: {:?}", grades.names("fail"));
    }
}
