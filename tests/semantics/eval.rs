//! What `apsc eval` promises besides the rules: its reports, its limits and its output.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::support::{Finished, Scratch};
use rustix::process::{Pid, Signal, kill_process};

/// Runs a line of shell, in a folder where `p.aps` holds the program.
fn shell(program: &str, line: &str) -> Finished {
    let scratch = Scratch::new();
    scratch.write("p.aps", program);
    scratch.shell(line)
}

#[test]
fn a_report_lists_the_calls_that_are_not_in_tail_position() {
    let program = "[ FUN apply int [f:(int * int -> int)] (add 0 (f 1 0));
  FUN REC down int [n:int] (if (eq n 0) (apply div) (add 1 (down (sub n 1))));
  PROC last [n:int] [ ECHO (down n) ];
  PROC first [n:int] [ CALL last n ];
  CALL first 20 ]";
    let done = shell(program, "$APSC eval p.aps");
    assert_eq!(done.status, Some(3));
    insta::assert_snapshot!(done.stderr);
}

#[test]
fn runaway_programs_end_in_an_error_under_a_limit_on_memory() {
    for (kind, program) in [
        ("stack overflow", "[FUN REC f int [n:int] (add 1 (f n)); ECHO (f 0)]"),
        ("out of memory", "[FUN REC f int [g:(int->int)] (f [x:int] (g x)); ECHO (f [x:int] x)]"),
        ("out of memory", "[ECHO (len (alloc 100000000))]"),
        (
            "out of memory",
            "[CONST m (vec (vec int)) (alloc 100000); VAR i int; SET i 0;
              WHILE true [SET (nth m i) (alloc 5000); SET i (add i 1)]]",
        ),
    ] {
        let done = shell(program, "ulimit -v 200000; $APSC eval p.aps");
        assert_eq!(done.status, Some(3), "{program}: {}", done.stderr);
        assert!(done.stderr.starts_with(&format!("p.aps: run-time error: {kind}\n")), "{program}");
    }
}

#[test]
fn a_loop_does_not_keep_the_closures_that_it_has_dropped() {
    // The last closure reaches a name through each kind of command and expression.
    let program = "[ VAR total int; CONST one int 1; CONST cells (vec int) (alloc 2);
      PROC bump [var n:int] [ SET n (add n one) ];
      FUN REC loop int [n:int, f:(int -> int)]
        [ CONST junk (vec int) (vset (alloc 10000) 0 n);
          FUN next int [x:int]
            [ WHILE (lt total one) [ CALL bump (adr total) ];
              IF true [ SET (nth cells one) x ] [ ECHO 0 ];
              RETURN ([y:int] (if false 0 (add y (nth junk 0))) (nth cells 1)) ];
          IF (eq (f 0) 1) [ RETURN (f 41) ] [ RETURN (loop (sub n 1) next) ] ];
      ECHO (loop 2000 [x:int] x) ]";
    let done = shell(program, "ulimit -v 200000; $APSC eval p.aps");
    assert_eq!(done.stdout, "42\n", "{}", done.stderr);
}

#[test]
fn steps_are_limited_on_request() {
    let done = shell("[ECHO 1; WHILE true [ECHO 2]]", "$APSC eval --steps 7 p.aps");
    assert_eq!((done.status, done.stdout.as_str()), (Some(3), "1\n2\n"));
    assert!(done.stderr.starts_with("p.aps:1:22: run-time error: step limit reached"));
}

/// `derive` records every rule, and so takes no shortcut.
#[test]
fn shortcuts_take_as_many_steps_as_the_rules() {
    let program = "[ CONST m (vec (vec int)) (alloc 2); VAR v (vec int); VAR i int; VAR b bool;
      SET v (alloc 2); SET (nth m 1) v; SET i (sub (len m) 1); SET b true;
      SET (nth v i) (mul i 3); SET (nth (nth m i) 0) (add (nth (nth m 1) i) (nth v 0));
      SET v (nth m 0); SET b (lt (div (nth (nth m 1) 0) i) 4); SET (nth v 0) 1 ]";
    let reports: Vec<_> = (1..70)
        .map(|steps| {
            let [quick, slow] = ["eval", "derive"]
                .map(|command| shell(program, &format!("$APSC {command} --steps {steps} p.aps")));
            assert_eq!(quick.stderr, slow.stderr, "{steps} steps");
            quick.stderr
        })
        .collect();
    assert!(reports[40].contains("step limit") && reports[68].contains("before it was set"));
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let closed = shell("[WHILE true [ECHO 1]]", "$APSC eval p.aps | head -1");
    assert_eq!((closed.stdout.as_str(), closed.stderr.as_str()), ("1\n", ""));

    let full = shell("[ECHO 1]", "$APSC eval p.aps > /dev/full");
    assert_eq!(full.status, Some(2));
    assert!(full.stderr.contains("no space left"), "{}", full.stderr);
}

#[test]
fn an_interrupted_run_loses_nothing_that_it_echoed() {
    // The second number is too long for the buffer, so the first is written to make room: seeing
    // it shows that the second has been echoed, and is waiting.
    let number = "7".repeat(40_000);
    let scratch = Scratch::new();
    let file = scratch.write(
        "p.aps",
        format!("[CONST n int {number}; ECHO n; ECHO n; WHILE true [VAR x int; SET x 0]]"),
    );
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let mut command = crate::support::stoppable(crate::support::APSC);
        command.args(["eval", "--int", "exact"]).arg(&file);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut stdout = child.stdout.take().unwrap();
        stdout.read_exact(&mut vec![0; number.len() + 1]).unwrap();

        kill_process(Pid::from_child(&child), signal).unwrap();
        let mut rest = String::new();
        stdout.read_to_string(&mut rest).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(rest == format!("{number}\n"), "{} bytes came after the signal", rest.len());
    }
}
