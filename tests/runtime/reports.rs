//! Run-time errors. Each program in `reports/` must fail as it does in the interpreter, to the byte.

use std::fs;

use crate::support::{Finished, files};
use crate::{Executable, echoing, interpreted, runnable_targets};

#[test]
fn reports_are_the_interpreters() {
    for file in files("tests/runtime/reports", "aps") {
        let source = fs::read_to_string(&file).unwrap();
        let expected = interpreted(&source, &[]);
        assert_eq!(expected.status, Some(3), "{file:?}");
        for target in runnable_targets() {
            for flags in [&[][..], &["-O0"]] {
                let finished = Executable::for_target(target, &source, flags).run();
                assert_eq!(finished, expected, "{file:?} on {target:?} with {flags:?}");
            }
        }
    }
}

const RUNAWAY_RECURSION: &str = "[
    FUN REC down int [n:int] (div (down (add n 1)) (len (alloc (add 1 (div 1 n)))));
    ECHO 1;
    ECHO (down 1)
]";

fn assert_runs_out(finished: &Finished, kind: &str) {
    assert_eq!((finished.status, &*finished.stdout), (Some(3), "1\n"), "{finished:?}");
    let first_line = finished.stderr.lines().next().unwrap();
    assert_eq!(first_line, format!("prog.aps: run-time error: {kind}"));
}

#[test]
fn runaway_recursion_overflows_the_stack() {
    for target in runnable_targets() {
        let finished = Executable::for_target(target, RUNAWAY_RECURSION, &[]).run();
        assert_runs_out(&finished, "stack overflow");
        assert!(finished.stderr.contains(" more calls ...\n"), "{}", finished.stderr);
        assert!(finished.stderr.ends_with("in the call of `down` at prog.aps:4:10\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_stack_shrinks_to_fit_a_limit() {
    let finished = Executable::new(RUNAWAY_RECURSION, &[]).run_within(200_000);
    assert_runs_out(&finished, "stack overflow");
}

#[test]
fn ten_million_calls_fit_on_the_stack() {
    let source = "[
        FUN REC depth int [n:int] (if (eq n 0) 0 (sub n (depth (sub n 1))));
        ECHO (depth 10000000)
    ]";
    assert_eq!(Executable::new(source, &["-O0"]).run(), echoing([5_000_000]));
}

#[cfg(target_os = "linux")]
#[test]
fn runaway_allocation_runs_out_of_memory() {
    let source = "[
        FUN REC grow int [f:(int -> int), n:int]
            (if (lt n 0) (f 0) (grow [x:int] (f (add x n)) (add n 1)));
        ECHO 1;
        ECHO (grow [x:int] x 0)
    ]";
    assert_runs_out(&Executable::new(source, &["-O0"]).run_within(200_000), "out of memory");
}

#[test]
fn running_out_of_memory_lists_the_calls() {
    let source = "[ FUN room int [n:int] (len (alloc n)); ECHO (room 4000000000000) ]";
    let expected = interpreted(source, &[]);
    assert!(expected.stderr.contains("in the call of `room`"), "{expected:?}");
    for target in runnable_targets() {
        assert_eq!(
            Executable::for_target(target, source, &["-O0"]).run(),
            expected,
            "on {target:?}"
        );
    }
}

#[test]
fn no_frame_is_large_enough_to_step_over_the_guard() {
    // The sizes differ so that the last frame starts at various distances from the guard.
    for count in [20_000, 27_000] {
        let variables: String = (0..count).map(|index| format!("VAR v{index} int; ")).collect();
        let source = format!(
            "[ FUN REC f int [n:int] [ {variables}SET v0 (f (add n 1)); RETURN (div v0 n) ];
               ECHO 1; ECHO (f 1) ]"
        );
        for target in runnable_targets().filter(|target| target.processor == "riscv64") {
            assert_runs_out(
                &Executable::for_target(target, &source, &["-g"]).run(),
                "stack overflow",
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn blocked_signals_do_not_hide_an_error() {
    let division = "[ FUN REC f int [n:int] (div 1 n); ECHO 1; ECHO (f 0) ]";
    for (source, kind) in [(division, "division by zero"), (RUNAWAY_RECURSION, "stack overflow")] {
        let scratch = Executable::new(source, &[]).scratch;
        let finished = scratch.shell("ulimit -v 200000; exec env --block-signal ./program");
        assert_eq!((finished.status, &*finished.stdout), (Some(3), "1\n"), "{finished:?}");
        assert!(finished.stderr.contains(kind), "{finished:?}");
    }
}
