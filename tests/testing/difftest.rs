//! `apsc difftest`: that it finds no bug in apsc, what it generates, and how it treats files.

use std::collections::BTreeSet;

use regex_lite::Regex;

use crate::commands::{agrees, difftest, difftest_in};
use crate::support::Scratch;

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
    assert_eq!(difftest_in(&scratch, "mine.aps --evaluator", &["exit 0"]).status, Some(1));
    assert_eq!(scratch.read("difftest-mine.aps"), b"my notes");
    assert_eq!(scratch.read("difftest-mine.2.aps"), b"[ ECHO 1 ]\n");
}
