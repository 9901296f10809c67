//! What the program can no longer use is collected: a closure holds only what it uses, and what a
//! finished block defined is dead. Each program here would take 200 MB or more otherwise.

#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use crate::scaling::{each, table};
use crate::support::{Scratch, has_tool};

const MAX_MEGABYTES: u64 = 100;

/// `(fill 0)` is a vector of 16 MB, of which every page is touched.
const FILL: &str = "FUN fill (vec int) [k:int] [ CONST v (vec int) (alloc 2000000); VAR i int;
    WHILE (lt i (len v)) [ SET (nth v i) k; SET i (add i 500) ]; RETURN v ];";

fn assert_stays_small(name: &str, source: &str, flags: &str, last_line: &str) {
    if !has_tool("time") {
        return;
    }
    let scratch = Scratch::new();
    scratch.write(name, source);
    let finished =
        scratch.shell(&format!(r#""$APSC" {name} -o p {flags} && env time -f %M -o peak ./p"#));
    assert_eq!(finished.stdout.lines().last(), Some(last_line), "{}", finished.stderr);
    let kilobytes: u64 = String::from_utf8(scratch.read("peak")).unwrap().trim().parse().unwrap();
    assert!(kilobytes / 1024 <= MAX_MEGABYTES, "it used {} MB with `{flags}`", kilobytes / 1024);
}

/// Each closure is made inside a function that uses the one before, but does not use it itself.
fn chain_of_closures(depth: usize, captures: usize, iterations: usize) -> String {
    let constants = each("CONST c@ int (add a @); ", captures);
    let (sum, sum_end) = (each("(add (sub c@ c@) ", captures), ")".repeat(captures));
    let (functions, ends) =
        ("FUN f int [a:int] [ ".repeat(depth), " ]; RETURN (f a)".repeat(depth - 1));
    format!(
        "[ {functions} {constants}
           FUN REC loop int [n:int, last:(int -> int)] [
             IF (eq n 0) [ RETURN (last 0) ] [
               FUN next (int -> int) [u:int] [
                 CONST seen int (last u); RETURN [x:int] {sum} (add x seen) {sum_end} ];
               RETURN (loop (sub n 1) (next 1)) ] ];
           RETURN (loop a [x:int] x) {ends} ];
         ECHO (f {iterations}) ]"
    )
}

#[test]
fn a_deep_closure_holds_only_what_it_uses() {
    assert_stays_small("p.aps", &chain_of_closures(12, 0, 6_000_000), "", "6000000");
}

#[test]
fn a_large_closure_holds_only_what_it_uses() {
    assert_stays_small("p.aps", &chain_of_closures(2, 100, 300_000), "", "300000");
}

#[test]
fn a_curried_function_holds_only_what_it_uses() {
    for (count, repeat, result) in
        [(12, "eight (eight (many next))", "4194304"), (60, "eight (many next)", "524288")]
    {
        let (parameters, zeros, sum) =
            (each("a@ ", count), "0 ".repeat(count), each("+ a@ ", count));
        let source = format!(
            "fun step {parameters} last = let seen = last 1 in fn x => x + seen {sum};
             fun two f x = f (f x);
             fun eight f = two (two (two f));
             fun many f = two two two two f;
             val next = step {zeros};
             {repeat} (fn x => x) 0"
        );
        assert_stays_small("p.fun", &source, "", result);
    }
}

#[test]
fn the_globals_of_a_finished_block_are_dead() {
    let blocks = each(
        "IF true [ CONST a (vec int) (fill @); VAR b (vec int); SET b a;
           PROC REC show [n:int] [
             IF (eq n 0) [ ECHO (add (nth a 0) (nth b 0)) ] [ CALL show (sub n 1); ECHO n ] ];
           CALL show 2 ] [ ECHO 0 ];",
        16,
    );
    for flags in ["", "-O0", "-g"] {
        assert_stays_small("p.aps", &format!("[ {FILL} {blocks} ECHO 7 ]"), flags, "7");
    }
}

#[test]
fn the_frame_slots_of_a_finished_block_are_dead() {
    let table = table();
    let block = format!(
        "IF (lt 0 k) [ CONST a (vec int) (fill @); VAR b (vec int); SET b a; {table}
           VAR i int; WHILE (lt i k) [ ECHO (add (nth a i) (nth b i)); SET i (add i 1) ] ] [ ECHO 0 ];"
    );
    let source = format!("[ {FILL} PROC p [k:int] [ {} ECHO 7 ]; CALL p 1 ]", each(&block, 14));
    assert_stays_small("p.aps", &source, "-O0", "7");
}
