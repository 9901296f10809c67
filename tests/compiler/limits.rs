//! Large programs compile and run, on every target.
//!
//! `APSC_LIMITS_SIZE=100000 cargo test --release --test limits` tries them ten times larger.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::env::{self, consts::ARCH};

use crate::support::{Scratch, has_tool};

/// The most levels of brackets that a program may have inside its own.
const MAX_NESTING: usize = 2000;

fn size() -> usize {
    env::var("APSC_LIMITS_SIZE").map_or(10_000, |size| size.parse().unwrap())
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn assert_echoes(source: &str, expected: usize, flags: &str, runner: &str) {
    let scratch = Scratch::new();
    scratch.write("large.aps", source);
    let finished = scratch.shell(&format!(r#""$APSC" large.aps {flags} && {runner} ./large"#));
    let errors = finished.stderr.lines().filter(|line| line.contains("error"));
    let outcome = (finished.status, finished.stdout, errors.collect::<Vec<_>>());
    assert_eq!(outcome, (Some(0), format!("{expected}\n"), vec![]), "with `{flags}`");
}

fn assert_echoes_here(source: &str, expected: usize) {
    for flags in ["", "-g"] {
        assert_echoes(source, expected, flags, "");
    }
}

/// On some targets, its jumps go further than their instructions reach.
#[test]
fn statements_in_one_loop() {
    let body = repeated(size(), |_| "SET (nth v 0) (add (nth v 0) 1);\n".into());
    let source = format!(
        "[ CONST v (vec int) (alloc 1); VAR again bool; SET again true;
           WHILE again [ {body} SET again (eq (nth v 0) {}) ];
           ECHO (nth v 0) ]",
        size()
    );
    for target in ["x86_64", "aarch64", "riscv64"] {
        let runner = if target == ARCH { String::new() } else { format!("qemu-{target}") };
        if runner.is_empty() || has_tool(&runner) {
            assert_echoes(&source, 2 * size(), &format!("--target {target}"), &runner);
        }
    }
}

#[test]
fn functions_that_each_call_the_last() {
    let functions = repeated(size(), |i| format!("FUN f{} int [x:int] (add (f{i} x) 1);\n", i + 1));
    let source = format!("[ FUN f0 int [x:int] x; {functions} ECHO (f{} 0) ]", size());
    assert_echoes_here(&source, size());
}

#[test]
fn variables_captured_by_one_closure() {
    let variables = repeated(size(), |i| format!("VAR v{i} int; SET v{i} step;\n"));
    let uses = repeated(size(), |i| format!("SET sum (add sum v{i});\n"));
    let source = format!(
        "[ FUN make (int -> int) [step:int] [
             {variables}
             FUN total int [start:int] [ VAR sum int; SET sum start; {uses} RETURN sum ];
             RETURN total ];
           ECHO ((make 2) 1) ]"
    );
    assert_echoes_here(&source, 2 * size() + 1);
}

#[test]
fn parameters_of_one_function() {
    let parameters = repeated(size(), |i| format!("p{i}:int, "));
    let arguments = repeated(size(), |i| format!("{i} "));
    let last = size() - 1;
    let source =
        format!("[ FUN f int [{parameters} x:int] (add p{last} x); ECHO (f {arguments} 1) ]");
    assert_echoes_here(&source, size());
}

#[test]
fn functions_nested_to_the_limit() {
    let depth = MAX_NESTING - 1;
    let opening = repeated(depth, |i| format!("FUN f int [x{i}:int] [\n"));
    let closing = repeated(depth - 1, |i| format!("]; RETURN (f x{})\n", depth - 2 - i));
    let source = format!("[ {opening} RETURN (add x0 x{}) {closing} ]; ECHO (f 21) ]", depth - 1);
    assert_echoes_here(&source, 42);
}

#[test]
fn one_name_defined_again_and_again() {
    let source = format!("[ CONST x int 0; {} ECHO x ]", "CONST x int (add x 1);\n".repeat(1000));
    assert_echoes_here(&source, 1000);
}
