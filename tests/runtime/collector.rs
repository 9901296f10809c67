//! The collector keeps what is reachable and reclaims the rest.
//!
//! Each program in `collector/` must echo what the interpreter does, even under stress.

use std::fs;

use crate::support::{files, project_path};
use crate::{Executable, echoing, interpreted, runnable_targets};

#[test]
fn collecting_at_every_allocation_changes_nothing() {
    for file in files("tests/runtime/collector", "aps") {
        let source = fs::read_to_string(&file).unwrap();
        let expected = interpreted(&source, &[]);
        assert_eq!(expected.status, Some(0), "{file:?}");
        for target in runnable_targets() {
            for flags in
                [&["--gc-stress"][..], &["--gc-stress", "-O0"], &["--gc-stress", "--int", "exact"]]
            {
                let finished = Executable::for_target(target, &source, flags).run();
                assert_eq!(finished, expected, "{file:?} on {target} with {flags:?}");
            }
        }
    }
}

/// One of those programs, with another `size`.
fn enlarged(name: &str, size: i64) -> Executable {
    let path = project_path(&format!("tests/runtime/collector/{name}.aps"));
    let source = fs::read_to_string(path).unwrap();
    let (before, rest) = source.split_once("CONST size int ").unwrap();
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    Executable::new(&format!("{before}CONST size int {size}{after}"), &[])
}

fn sum_to(n: i64) -> i64 {
    n * (n + 1) / 2
}

#[test]
fn a_chain_of_millions_of_closures_is_kept() {
    let sum = sum_to(1000 * 1000);
    assert_eq!(enlarged("closure-chain", 1000).run(), echoing([2 * sum, sum + 1]));
}

#[test]
fn a_million_frames_keep_their_vectors() {
    assert_eq!(enlarged("deep-stack", 1000).run(), echoing([sum_to(1000 * 1000 - 1)]));
}

#[test]
fn a_large_live_heap_needs_about_twice_its_size() {
    // The leaves take 43 MB, of the 220 MB allocated. A quarter of the limit goes to the stack.
    let replaced = (0..4 * 500 * 500).map(|i: i64| i + i / 7);
    assert_eq!(enlarged("live-tree", 500).run_within(140_000), echoing([replaced.sum::<i64>()]));
}

#[test]
fn reused_memory_is_fresh_at_every_size() {
    assert_eq!(enlarged("reused-memory-is-fresh", 1000).run_within(40_000), echoing([0]));
}

#[test]
fn huge_vectors_are_reclaimed_and_fresh() {
    let source = "[
        FUN corners int [n:int] [
            CONST v (vec int) (alloc n);
            CONST found int (add (nth v 0) (add (nth v (div n 2)) (nth v (sub n 1))));
            RETURN (add found (len (vset (vset (vset v 0 1) (div n 2) 1) (sub n 1) 1)))
        ];
        VAR i int; SET i 0;
        WHILE (lt i 20) [ ECHO (corners 10000000); SET i (add i 1) ]
    ]";
    assert_eq!(Executable::new(source, &[]).run_within(400_000), echoing([10_000_000; 20]));
}
