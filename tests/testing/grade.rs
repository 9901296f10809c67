//! `apsc grade`: that it blames nothing right, understands habits, and what its reports hold.

use crate::commands::{Grades, flag_and_student, grade, student};

#[test]
fn a_right_implementation_has_the_full_score_in_every_edition() {
    let editions = [
        ("", ""),
        ("--edition 2019", "strict no-vset no-void no-vector-variables"),
        ("--edition 2021", "no-vset no-void no-vector-variables"),
        ("--edition 2022", "no-vector-variables"),
        // Without the flag, an implementation of any edition is right.
        ("", "strict no-vset no-void no-vector-variables"),
    ];
    for (edition, habits) in editions {
        for tool in ["eval", "check"] {
            Grades::of(&format!("--count 10 {edition}"), tool, habits)
                .assert_full_score(&format!("{tool} {edition} {habits}"));
        }
    }
}

#[test]
fn a_right_implementation_has_the_full_score_at_every_level() {
    for (level, habits) in [("aps0", "one-echo"), ("aps1", "aps1-set"), ("aps1a", ""), ("aps2", "")]
    {
        for tool in ["eval", "check"] {
            Grades::of(&format!("--count 10 --level {level}"), tool, habits)
                .assert_full_score(&format!("{tool} {level}"));
        }
    }
}

#[test]
fn a_difference_between_editions_is_disputed_until_one_is_named() {
    let logic = ["and-short-circuit", "or-short-circuit"];
    let any = Grades::of("--level aps0", "eval", "strict");
    assert!(logic.iter().all(|check| any.names("disputed").contains(check)));
    assert_eq!(any.0["score"]["points"], any.0["score"]["total"]);
    // One cause makes both operators strict, so it is one failure.
    let strict = Grades::of("--level aps0 --edition 2021", "eval", "strict");
    assert_eq!([strict.names("fail"), strict.names("blocked")], logic.map(|check| [check]));
    let short_circuit = Grades::of("--edition 2019 --count 0", "eval", "");
    assert_eq!(short_circuit.names("fail"), ["and-evaluates-both"]);
    let aps1 = Grades::of("--level aps1 --edition 2021", "check", "aps1-set");
    assert_eq!(aps1.names("disputed"), ["set-constant-in-aps1", "set-parameter-in-aps1"]);
}

#[test]
fn each_semantics_of_fun_is_told_from_the_others() {
    let all = [
        ("eager-static", ""),
        ("eager-dynamic", "dynamic"),
        ("lazy-static", "lazy"),
        ("lazy-dynamic", "lazy dynamic"),
    ];
    for (wanted, _) in all {
        for (actual, habits) in all {
            let grades = Grades::of(&format!("--count 10 --semantics {wanted}"), "fun", habits);
            let failures = grades.names("fail");
            assert!(
                failures.is_empty() == (wanted == actual) && failures.len() <= 8,
                "{actual} as {wanted}: {failures:?}"
            );
        }
    }
    Grades::of("--language exp", "fun", "").assert_full_score("Exp");
}

/// With each habit, one planted bug is found and nothing else is.
#[test]
fn habits_are_worked_out() {
    let of_evaluators = [
        ("reversed", "reverse order"),
        ("last-only", "only the last value"),
        ("joined", "nothing between"),
        ("on-stderr", "standard error"),
        ("banner reversed as-list", "reverse order"),
        ("shows-program crlf", "--prints"),
        ("numbered", "--prints"),
        ("shows-program constructors reversed", "reverse order"),
        ("shows-memory tilde", "--prints"),
        ("fixed-file", ""),
    ];
    let of_checkers = [
        ("ok-ko crlf", "--accepts '^ok$'"),
        ("true-false shows-program", "--accepts"),
        ("void-type-error banner", "--accepts '^void$'"),
        ("not-well-typed", "--accepts"),
        ("one-zero", "--accepts '^1$'"),
        ("silent-if-right", "--refuses"),
        ("errors-on-stdout", "--refuses"),
    ];
    let tools = [
        ("eval", &of_evaluators[..], "if-leaks", "block-names-end"),
        ("check", &of_checkers[..], "if-condition", "if-condition"),
    ];
    for (tool, habits, bug, check) in tools {
        for (habit, note) in habits {
            let grades = Grades::of("--level aps1 --count 5", tool, &format!("{habit} {bug}"));
            assert_eq!(grades.names("fail"), [check], "{habit}");
            assert!(grades.0["notes"].to_string().contains(note), "{habit}: {}", grades.0["notes"]);
        }
    }
}

#[test]
fn what_cannot_be_worked_out_comes_with_a_flag_and_no_blame() {
    for (words, command, flag) in [
        ("--typer", "echo done", "--accepts"),
        ("--evaluator", "echo done", "--prints"),
        ("--evaluator", &student("eval", "shows-tokens"), "among other numbers. Add `--prints"),
        ("--accepts yes --typer", &student("check", "ok-ko"), "Correct the value of `--accepts`"),
    ] {
        let run = grade(words, &[command]);
        assert!(
            run.status == Some(2) && run.stdout.contains(flag) && !run.stdout.contains("FAIL"),
            "{run:?}"
        );
    }
    let run =
        grade(r"--level aps0 --prints :\s(-?\d+) --evaluator", &[student("eval", "numbered")]);
    assert_eq!(run.status, Some(0), "{run:?}");
}

#[test]
fn a_hang_is_one_failure_and_what_needs_it_is_not_run() {
    let grades = Grades::of("--level aps1", "eval", "while-hangs");
    assert_eq!(grades.names("fail"), ["loop-once"]);
    let blocked = grades.checks().iter().filter(|check| check["status"] == "blocked");
    let was_run: Vec<_> = blocked.map(|check| check.get("found").is_some()).collect();
    assert!(was_run.len() > 3 && !was_run.contains(&true), "{was_run:?}");
}

#[test]
fn generated_programs_find_what_the_checklist_lacks_the_same_way_every_time() {
    let [one, other] = ["-j1", "-j5"].map(|jobs| {
        Grades::of(
            &format!("--level aps1 --count 100 {jobs}"),
            "eval",
            "unforeseen div-rounds-down",
        )
    });
    assert_eq!(one.0, other.0);
    assert_eq!(one.names("fail"), ["div-negative-dividend", "generated"]);
    let program = one.checks().last().unwrap()["program"].as_str().unwrap();
    assert!(
        program.contains("mul") && !program.contains("div") && program.len() < 200,
        "{program}"
    );
}

#[test]
fn the_text_report_has_a_table_the_failures_and_a_score() {
    let evaluator = flag_and_student("eval", "strict dynamic-lambdas errors-on-stdout");
    let run =
        grade("--level aps0", &[evaluator, flag_and_student("check", "echo-type ok-ko")].concat());
    assert_eq!(run.status, Some(1));
    assert!(run.stderr.starts_with("Checking your evaluator...\n"), "{}", run.stderr);
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn a_spreadsheet_finds_no_formula() {
    let label = "--label==HYPERLINK(\"x\");@y";
    let command = format!("echo =1+1 && {}", student("check", "if-condition"));
    let mut apsc = crate::support::apsc();
    let run = crate::support::run(
        apsc.args(["grade", "--level", "aps0", "--format", "csv", label, "--typer", &command]),
    );
    let mut table = csv::Reader::from_reader(run.stdout.as_bytes());
    let rows: Vec<_> = table.records().map(Result::unwrap).collect();
    assert_eq!(rows.len() + 1, run.stdout.lines().count());
    let failed: Vec<_> = rows.iter().filter(|row| &row[4] == "fail").collect();
    assert_eq!(failed.len(), 1);
    assert_eq!(
        [&failed[0][0], &failed[0][2], &failed[0][9]],
        ["'=HYPERLINK(\"x\");'@y", "typer/if-condition", "'=1+1"]
    );
    assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn mistakes_on_the_command_line_are_named() {
    for (words, message) in [
        ("", "--evaluator"),
        ("--semantics lazy-static --typer x", "have no types"),
        ("--semantics lazy-static --level aps1 --evaluator x", "are for APS"),
        ("--evaluator no-such-command", "cannot run"),
    ] {
        let run = grade(words, &[""; 0]);
        assert!(run.status == Some(2) && run.stderr.contains(message), "{run:?}");
    }
}
