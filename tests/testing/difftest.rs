//! `apsc difftest`: that it finds no bug in apsc, and that it does find other people's.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::BTreeSet;

use crate::support::{Finished, Scratch};
use regex_lite::Regex;

/// Runs `apsc difftest` with these words, then these whole arguments. Commands may use `$APSC`.
fn difftest_in(scratch: &Scratch, words: &str, more: &[&str]) -> Finished {
    let mut command = crate::support::apsc();
    command.arg("difftest").args(words.split_whitespace()).args(more);
    crate::support::run(command.env("APSC", crate::support::APSC).current_dir(scratch.folder()))
}

fn difftest(words: &str, more: &[&str]) -> Finished {
    difftest_in(&Scratch::new(), words, more)
}

#[track_caller]
fn agrees(words: &str, more: &[&str]) -> String {
    let run = difftest(words, more);
    assert!(
        run.status == Some(0) && run.stdout.ends_with("no difference.\n"),
        "{}{}",
        run.stdout,
        run.stderr
    );
    run.stdout
}

#[track_caller]
fn finds(words: &str, more: &[&str], expected: &str) -> String {
    let run = difftest(words, more);
    assert!(run.status == Some(1) && run.stdout.contains(expected), "{}{}", run.stdout, run.stderr);
    run.stdout
}

/// The rows of `--statistics` under a heading.
fn counts<'a>(report: &'a str, heading: &str) -> Vec<(u32, &'a str)> {
    let rows = report.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
    let rows = rows.map_while(|line| line.trim().split_once("  "));
    rows.map(|(count, name)| (count.parse().unwrap(), name)).collect()
}

#[test]
fn generated_programs_agree_reach_every_error_and_fire_every_pass() {
    let report = agrees("--seed 1 --count 400 --statistics", &[]);
    let endings = counts(&report, "Runs that ended in");
    let count = |kind| endings.iter().find(|row| row.1 == kind).map_or(0, |row| row.0);
    assert!(count("success") > 240, "{report}");
    for kind in [
        "division by zero",
        "integer overflow",
        "index out of bounds",
        "invalid vector length",
        "vector used before it was set",
        "out of memory",
    ] {
        assert!(count(kind) > 0, "no {kind}:\n{report}");
    }
    let passes = counts(&report, "Compilations changed by");
    assert!(!passes.is_empty() && passes.iter().all(|row| row.0 > 0), "{report}");
}

#[test]
fn generated_programs_use_every_rule() {
    let rule = Regex::new(r"\(([A-Z0-9]+)\)[^⊢\n]*⊢(\w*)").unwrap();
    let programs = difftest("--print --seed 1 --count 300", &[]).stdout;
    let reference = std::fs::read_to_string(crate::support::project_path(
        "tests/semantics/derive/every-rule.aps",
    ))
    .unwrap();
    for flags in [&["-"][..], &["-", "--typing"]] {
        let rules_of = |program: &str| -> BTreeSet<_> {
            let tree = crate::support::run_with_input(
                crate::support::apsc().arg("derive").args(flags),
                program.as_bytes(),
            );
            rule.captures_iter(&tree.stdout)
                .map(|found| format!("{} {}", &found[2], &found[1]))
                .collect()
        };
        let mut missing = rules_of(&reference);
        assert!(missing.len() > 30);
        for program in programs.split("\n\n") {
            if !missing.is_empty() {
                missing = &missing - &rules_of(program);
            }
        }
        assert_eq!(missing, BTreeSet::new());
    }
}

#[test]
fn other_integers_and_languages_agree() {
    agrees("--seed 1000 --count 60 --int exact", &[]);
    agrees("--seed 2000 --count 30 --int wrap", &[]);
    agrees("--seed 3000 --count 30 --language fun", &[]);
    agrees("--seed 4000 --count 10 --language fun --int exact", &[]);
    agrees("--seed 5000 --count 5 --language exp", &[]);
}

#[test]
fn other_targets_agree() {
    for target in ["aarch64", "riscv64", "x86_64"] {
        if target != std::env::consts::ARCH && crate::support::has_tool(&format!("qemu-{target}")) {
            agrees("--seed 6000 --count 20 --target", &[target]);
            agrees("--seed 7000 --count 10 --int exact --target", &[target]);
        }
    }
}

#[test]
fn a_program_depends_on_its_seed_alone() {
    let all = difftest("--print --seed 7 --count 3", &[]).stdout;
    let each =
        [7, 8, 9].map(|seed| difftest(&format!("--print --seed {seed} --count 1"), &[]).stdout);
    assert_eq!(all, each.join("\n"));
    assert_ne!(each[0], each[1]);
}

#[test]
fn what_is_left_out_does_not_appear() {
    let everything = difftest("--print --seed 1 --count 100", &[]).stdout;
    for (construct, trace) in [
        ("negative-literals", r"-\d"),
        ("recursion", "REC"),
        ("lambdas", r"(\(|\)\s+|RETURN |CONST .*)\[\w+:\w+\] "),
        ("higher-order", "->"),
        ("variables", r"VAR|\bvar\b"),
        ("while", "WHILE"),
        ("procedures", "PROC|CALL"),
        ("var-parameters", r"\b(var|adr)\b"),
        ("vectors", r"\b(vec|alloc|len|nth|vset)\b"),
        ("nested-vectors", r"vec \(vec"),
        ("vector-variables", r"(VAR|var) \w+.\(vec"),
        ("vset", "vset"),
        ("return", "RETURN"),
    ] {
        let trace = Regex::new(trace).unwrap();
        assert!(trace.is_match(&everything), "{construct} never appears");
        let programs = difftest("--print --seed 1 --count 60 --without", &[construct]).stdout;
        let headless = Regex::new(r"FUN .*").unwrap().replace_all(&programs, "");
        let found = trace.find(if construct == "lambdas" { &headless } else { &programs });
        assert!(programs.contains("ECHO") && found.is_none(), "{construct}: {found:?}");
    }
}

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
    finds("--seed 1 --count 12 --typer", &[typer], "accepts it");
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
fn files_and_folders_are_compared_or_skipped_with_a_reason() {
    let scratch = Scratch::new();
    std::fs::create_dir_all(scratch.path("all/inner")).unwrap();
    scratch.write("all/endless.aps", "[ VAR x int; WHILE true [ SET x 0 ] ]");
    scratch.write("all/fails.aps", "[ ECHO 1; ECHO (div 1 0) ]");
    scratch.write("all/inner/term.fun", "let x = 2 in let y = x + 1 in let x = 7 in y");
    scratch.write("all/notes.txt", "");
    scratch.write("all/refused.aps", "[ ECHO true ]");
    let run = difftest_in(&scratch, "all --steps 1000", &[]);
    let report = "Skipped `all/endless.aps`: it runs past `--steps`.\n\
                  Skipped `all/refused.aps`: apsc refuses it.\n\
                  2 programs compared, 2 skipped: no difference.\n";
    assert_eq!((run.status, &*run.stdout), (Some(0), report));
    assert_eq!(difftest_in(&scratch, "all/refused.aps", &[]).status, Some(1));
    assert_eq!(difftest_in(&scratch, "all missing.aps", &[]).status, Some(2));
}

#[test]
fn a_finding_never_replaces_another_file() {
    let scratch = Scratch::new();
    scratch.write("mine.aps", "[ ECHO 1; ECHO 2 ]");
    scratch.write("difftest-mine.aps", "my notes");
    assert_eq!(difftest_in(&scratch, "mine.aps --evaluator true", &[]).status, Some(1));
    assert_eq!(scratch.read("difftest-mine.aps"), b"my notes");
    assert_eq!(scratch.read("difftest-mine.2.aps"), b"[ ECHO 1 ]\n");
}
