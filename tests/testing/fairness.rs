//! That `apsc difftest` blames a student for their own bug, and for nothing else.

use regex_lite::Regex;

use crate::commands::{agrees, difftest, difftest_in, finds, student};
use crate::support::Scratch;

/// The shrunk program of a report.
fn program(report: &str) -> &str {
    report.split("Shrinking it...\n\n").nth(1).unwrap().split("\n\n").next().unwrap()
}

#[test]
fn shrinking_keeps_to_one_echo_in_aps0() {
    let evaluator = student("eval", "div-rounds-down one-echo");
    for seed in [1, 1000, 2000] {
        let report = finds(&format!("--level aps0 --seed {seed} --evaluator"), &[&evaluator], "");
        assert!(
            program(&report).contains("div") && program(&report).matches("ECHO").count() == 1,
            "{report}"
        );
    }
}

#[test]
fn shrinking_keeps_the_kind_of_failure() {
    let scratch = Scratch::new();
    // Making the inner quotient 0 would turn a wrong value into a crash.
    scratch.write("mine.aps", "[ ECHO (div -7 2); ECHO (if (and (eq 1 2) (eq (div 1 1) 0)) 1 2) ]");
    let evaluator = student("eval", "div-rounds-down strict");
    let report = difftest_in(&scratch, "mine.aps --evaluator", &[&evaluator]).stdout;
    assert_eq!(program(&report), "    [ ECHO (div -7 2) ]");

    scratch.write("mine.aps", "[ CONST x int 1; ECHO x; IF 1 [ ECHO x ] [ ECHO 2 ] ]");
    let typer = student("check", "if-statement-condition unknown-names");
    let report = difftest_in(&scratch, "mine.aps --typer", &[&typer]).stdout;
    assert!(program(&report).starts_with("    [ IF ") && report.contains("(IF0)"), "{report}");
}

#[test]
fn the_other_reading_of_a_rule_is_never_blamed() {
    let typer = student("check", "aps1-set");
    agrees("--level aps1 --seed 1 --count 150 --typer", &[&typer]);
    finds("--level aps1a --seed 1 --typer", &[&typer], "SET");

    let scratch = Scratch::new();
    scratch.write("set.aps", "[ CONST x int 1; SET x 2 ]");
    scratch.write("vector.aps", "[ VAR v (vec int); ECHO 1 ]");
    for (words, command) in [
        ("set.aps --level aps1 --typer", typer),
        ("vector.aps --typer", student("check", "no-vector-variables")),
        ("vector.aps --evaluator", student("eval", "no-vector-variables")),
    ] {
        let report = difftest_in(&scratch, words, &[&command]).stdout;
        assert!(report.contains("can be read in two ways"), "{report}");
    }
}

#[test]
fn a_strict_and_is_explained_and_can_be_left_out() {
    let strict = student("eval", "strict");
    let report = finds("--seed 1 --evaluator", &[&strict], "the 2019 edition evaluates both");
    assert!(report.contains("--edition 2019") && report.contains("--without short-circuit"));
    agrees("--seed 1 --count 150 --without short-circuit --evaluator", &[&strict]);
    agrees("--seed 1 --count 150 --edition 2019 --evaluator", &[&strict]);
}

#[test]
fn an_edition_gets_only_what_it_has() {
    let only_2022 = Regex::new("vset|void").unwrap();
    let vector_variable = Regex::new(r"(VAR|var) \w+.\(vec").unwrap();
    for edition in ["2019", "2021", "2022"] {
        for flag in ["--evaluator", "--typer"] {
            let programs =
                difftest(&format!("--print --seed 1 --count 40 --edition {edition} {flag} x"), &[])
                    .stdout;
            assert!(programs.contains("alloc") && !vector_variable.is_match(&programs));
            assert_eq!(only_2022.is_match(&programs), edition == "2022");
        }
        agrees(&format!("--seed 1 --count 15 --edition {edition}"), &[]);
    }
    finds(
        "--seed 1 --evaluator",
        &[&student("eval", "no-vset")],
        "only the 2022 edition has `vset`",
    );
}

#[test]
fn words_on_standard_output_are_shown() {
    let report = finds(
        "--seed 1 --evaluator",
        &[&student("eval", "no-rec errors-on-stdout")],
        "Oops: syntax error",
    );
    assert!(!report.contains("prints nothing"), "{report}");
}

#[test]
fn habits_are_worked_out_and_named() {
    for habit in ["ok-ko", "true-false", "void-type-error"] {
        let report = agrees("--seed 1 --count 12 --typer", &[&student("check", habit)]);
        assert!(report.contains("--accepts"), "{report}");
    }
    for habit in ["reversed", "last-only", "joined", "banner"] {
        let report = agrees("--seed 1 --count 12 --evaluator", &[&student("eval", habit)]);
        assert!(report.starts_with("Your evaluator prints"), "{report}");
    }
    finds("--seed 1 --typer", &["echo ko"], "add `--accepts PATTERN`");
}

#[test]
fn a_hang_is_shrunk() {
    let scratch = Scratch::new();
    scratch
        .write("mine.aps", "[ VAR b bool; ECHO 1; SET b true; WHILE b [ SET b false ]; ECHO 2 ]");
    let report = difftest_in(
        &scratch,
        "mine.aps --timeout 1 --evaluator",
        &[&student("eval", "while-hangs")],
    )
    .stdout;
    assert!(report.contains("hangs") && !program(&report).contains("ECHO"), "{report}");
}

#[test]
fn a_right_evaluator_of_fun_needs_only_the_grammar_of_the_notes() {
    agrees("--seed 1 --count 100 --semantics eager-static --evaluator", &[&student("fun", "")]);
    agrees(
        "--seed 1 --count 50 --semantics lazy-dynamic --evaluator",
        &[&student("fun", "lazy dynamic")],
    );
}
