//! The collector keeps what is reachable and reclaims the rest.
//!
//! Each program in `collector/` must echo what the interpreter does, even under stress.

use std::fs;

use crate::support::files;
use crate::{Executable, echoing, interpreted, runnable_targets, with_constants};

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
                assert_eq!(finished, expected, "{file:?} on {target:?} with {flags:?}");
            }
        }
    }
}

/// One of those programs, with another `size`.
fn enlarged(name: &str, size: i64) -> Executable {
    Executable::new(&with_constants(&format!("collector/{name}"), &[("size", size)]), &[])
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

#[cfg(target_os = "linux")]
#[test]
fn a_large_live_heap_needs_about_twice_its_size() {
    // The leaves take 43 MB, of the 220 MB allocated. A quarter of the limit goes to the stack.
    let replaced = (0..4 * 500 * 500).map(|i: i64| i + i / 7);
    assert_eq!(enlarged("live-tree", 500).run_within(140_000), echoing([replaced.sum::<i64>()]));
}

#[cfg(target_os = "linux")]
#[test]
fn reused_memory_is_fresh_at_every_size() {
    assert_eq!(enlarged("reused-memory-is-fresh", 1000).run_within(40_000), echoing([0]));
}

#[cfg(target_os = "linux")]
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

/// Each link leaves its siblings waiting, and the list of what waits is a small part of the heap.
#[cfg(target_os = "linux")]
#[test]
fn marking_survives_a_full_work_list() {
    let source = "[
        FUN leaf (int -> int) [v:(vec int)] [k:int] (nth v 0);
        FUN link (int -> int) [a:(int -> int), rest:(int -> int), b:(int -> int)]
            [sum:int] (add (a 0) (add (rest 0) (b 0)));
        FUN REC chain (int -> int) [n:int, rest:(int -> int)] (if (eq n 0) rest
            (chain (sub n 1) (link (leaf (vset (alloc 1) 0 n)) rest (leaf (vset (alloc 1) 0 1)))));
        CONST all (int -> int) (chain 100000 [k:int] 0);
        VAR i int;
        WHILE (lt i 30) [ SET i (add i (div ((chain 10000 [k:int] 0) 0) 50015000)) ];
        ECHO (all 0)
    ]";
    let finished = Executable::new(source, &["-O0"]).run_within(40_000);
    assert_eq!(finished, echoing([sum_to(100_000) + 100_000]));
}
