//! `apsc difftest` and `apsc grade` with commands that only a Unix shell can run, and with signals.

use regex_lite::Regex;

use crate::commands::{agrees, difftest, difftest_in, finds, grade, student};
use crate::support::Scratch;

#[test]
fn a_right_implementation_passes_at_every_level() {
    for level in ["aps0", "aps1", "aps1a", "aps2", "aps3"] {
        let words = format!("--seed 1 --count 25 --statistics --level {level}");
        agrees(&words, &["--evaluator", &format!(r#""$APSC" eval --level {level} {{}}"#)]);
        let report = agrees(&words, &["--typer", r#""$APSC" check {}"#]);
        assert!(report.contains("accepted") && report.contains("refused"), "{report}");
    }
}

/// Each evaluator is apsc's own, after an edit of the program that plants a student's bug.
#[test]
fn a_wrong_evaluator_is_caught_with_a_short_program() {
    for (bug, trace) in [
        (r"1s/^\[/[ CONST or (bool * bool -> bool) or;/", "(or"),
        (r"1s/^\[/[ FUN lt bool [a:int, b:int] (not (lt b a));/", "(lt"),
        (r"s/SET \(a[0-9]*\) /VAR \1 int; SET \1 /", "(adr"),
    ] {
        let scratch = Scratch::new();
        let evaluator = format!(r#"sed '{bug}' {{}} | "$APSC" eval -"#);
        let run = difftest_in(&scratch, "--seed 1 --timeout 3 --evaluator", &[&evaluator]);
        assert_eq!(run.status, Some(1), "{run:?}");
        let seed =
            &Regex::new(r"--seed (\d+) --count 1").unwrap().captures(&run.stdout).unwrap()[1];
        let saved = String::from_utf8(scratch.read(&format!("difftest-{seed}.aps"))).unwrap();
        assert!(saved.lines().count() <= 10 && saved.contains(trace), "{saved}");
        assert!(saved.lines().all(|line| run.stdout.contains(line)));
        assert_eq!(scratch.apsc(&["check", &format!("difftest-{seed}.aps")]).status, Some(0));
        finds(&format!("--seed {seed} --count 1 --timeout 3 --evaluator"), &[&evaluator], trace);
    }
}

#[test]
fn a_wrong_fun_evaluator_is_caught_with_a_short_term() {
    let dynamic = r#""$APSC" eval --semantics eager-dynamic {}"#;
    let report = finds("--seed 1 --semantics eager-static --evaluator", &[dynamic], ".fun`");
    assert!(report.split("\n\n").nth(1).unwrap().len() < 100, "{report}");
}

#[test]
fn a_wrong_checker_is_caught_either_way() {
    finds(
        "--seed 1 --typer",
        &["false"],
        "[ ECHO 0 ]\n\napsc: accepts it\nyour checker: refuses it",
    );
    let ignores_set = r#"! "$APSC" check {} 2>&1 | grep 'rule (' | grep -qv 'LVAR\|SET'"#;
    finds("--seed 1 --typer", &[ignores_set], "your checker: accepts it");
}

#[test]
fn a_verdict_can_come_from_a_pattern() {
    let typer = r#"echo checking; "$APSC" check {} 2>/dev/null && echo ok || echo ko >&2"#;
    agrees("--seed 1 --count 12 --accepts ^ok$ --typer", &[typer]);
    agrees("--seed 1 --count 12 --refuses ko --typer", &[typer]);
    agrees("--seed 1 --count 12 --typer", &[typer]);
    finds("--seed 1 --count 12 --accepts ^checking --typer", &[typer], "accepts it");
}

#[test]
fn integers_are_read_whatever_separates_them() {
    for separator in [".", "-", " :: ", r"\r\n"] {
        let evaluator =
            format!(r#"printf 'out = ['; printf '%s{separator}' $("$APSC" eval -); echo ']'"#);
        agrees("--seed 1 --count 8 --evaluator", &[&evaluator]);
    }
}

#[test]
fn colours_and_the_path_are_not_read_as_output() {
    let evaluator = r#"printf '\033[32m%s\033[0m\n' {} $("$APSC" eval {})"#;
    agrees("--seed 1 --count 8 --evaluator", &[evaluator]);
    finds("--seed 1 --count 8 --refuses apsc- --typer", &["echo {}"], "your checker: accepts it");
}

#[test]
fn a_hang_and_a_flood_are_findings() {
    finds("--seed 1 --timeout 0.3 --evaluator", &["sleep 600 | cat"], "hangs");
    finds("--seed 1 --timeout 0.3 --typer", &["exec >&- 2>&-; sleep 600"], "hangs");
    finds("--seed 1 --evaluator", &["yes 1"], "floods");
    finds("--seed 1 --typer", &["yes >&2"], "floods");
    agrees("--seed 1 --count 2 --evaluator", &[r#"sleep 600 & "$APSC" eval {}"#]);
}

#[test]
fn the_path_stays_one_word() {
    let scratch = Scratch::new();
    let folder = scratch.path("it's a \"$(touch owned)\" folder");
    std::fs::create_dir(&folder).unwrap();
    for hole in ["{}", "'{}'", "\"{}\"", "- < {}"] {
        let mut command = crate::support::apsc();
        command.args([
            "difftest",
            "--count",
            "1",
            "--evaluator",
            &format!(r#""$APSC" eval {hole}"#),
        ]);
        command
            .env("TMPDIR", &folder)
            .env("APSC", crate::support::APSC)
            .current_dir(scratch.folder());
        assert_eq!(crate::support::run(&mut command).status, Some(0), "{hole}");
    }
    assert!(!scratch.path("owned").exists());
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 0, "a temporary file was left");
}

#[test]
fn a_command_that_cannot_start_is_not_a_finding() {
    let run = difftest("--evaluator", &["./missing {}"]);
    assert!(run.status == Some(2) && run.stderr.starts_with("error: cannot run"), "{run:?}");
}

#[test]
fn an_interrupted_run_gives_its_count() {
    let mut command = crate::support::stoppable(crate::support::APSC);
    command.args(["difftest", "--seed", "1", "--jobs", "1"]);
    let run = crate::support::run(command.args(["--evaluator", "kill -INT $PPID; sleep 600"]));
    assert_eq!(
        (run.status, &*run.stdout),
        (Some(130), "0 programs compared from seed 1: no difference.\n")
    );
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let run = Scratch::new().shell(
        r#"nohup "$APSC" difftest --seed 1 --count 3 --evaluator 'kill -HUP $PPID; "$APSC" eval {}'"#,
    );
    assert_eq!(
        (run.status, &*run.stdout),
        (Some(0), "3 programs compared from seed 1: no difference.\n")
    );
}

#[test]
fn a_run_that_is_interrupted_while_shrinking_is_no_hang() {
    let scratch = Scratch::new();
    scratch.write("mine.aps", "[ ECHO 1; ECHO 77 ]");
    // It is wrong on this program, and stops apsc at the first smaller one.
    let evaluator = r#"if [ -e found ]; then kill -INT $PPID; sleep 600
        elif grep -q 77 {}; then touch found; else "$APSC" eval {}; fi"#;
    let mut command = crate::support::stoppable(crate::support::APSC);
    command.args(["difftest", "mine.aps", "--evaluator", evaluator]);
    let run = crate::support::run(
        command.env("APSC", crate::support::APSC).current_dir(scratch.folder()),
    );
    assert!(
        run.status == Some(130) && run.stdout.contains("ECHO 77") && !run.stdout.contains("hang"),
        "{run:?}"
    );
}

#[test]
fn an_interrupted_grade_reports_nothing() {
    let mut command = crate::support::stoppable(crate::support::APSC);
    let run =
        crate::support::run(command.args(["grade", "--evaluator", "kill -INT $PPID; sleep 600"]));
    assert_eq!((run.status, &*run.stdout), (Some(130), ""));
}

#[test]
fn grade_gives_up_on_a_command_that_never_ends() {
    let run = grade("--timeout 0.3 --evaluator", &["sleep 600"]);
    assert!(run.status == Some(2) && run.stdout.contains("add `--timeout"), "{run:?}");
}

#[test]
fn a_check_that_was_skipped_after_many_hangs_is_not_blamed() {
    let evaluator = format!("grep -q CALL {{}} && sleep 600; {}", student("eval", ""));
    let report = grade("--edition 2021 --count 0 --evaluator", &[evaluator]).stdout;
    let failures = Vec::from_iter(report.lines().filter(|line| line.starts_with("FAIL")));
    assert_eq!(failures, ["FAIL evaluator/call (CALL)"]);
}

#[test]
fn an_answer_that_changes_is_not_a_finding() {
    let evaluator = r#"if grep -q FUN {} && mkdir once; then exit 1; fi; "$APSC" eval {}"#;
    let run = difftest("--seed 1 --evaluator", &[evaluator]);
    assert!(run.status == Some(2) && run.stderr.contains("--jobs 1"), "{run:?}");
}
