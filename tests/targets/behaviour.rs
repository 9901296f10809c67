//! The runtime keeps the promises of `docs/runtime.md` on macOS and Windows. `tests/runtime/`
//! checks them on Linux, and `tests/cases/` runs its programs on every target.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use crate::machine::{self, Machine};
use crate::{compiled, machines};

fn runnable() -> impl Iterator<Item = Machine> {
    machines("macos").chain(machines("windows")).filter(|machine| machine.can_run())
}

fn counting_to(end: i64) -> String {
    format!("VAR i int; SET i 0; WHILE (lt i {end}) [ ECHO i; SET i (add i 1) ]")
}

#[test]
fn output_status_and_report_are_the_interpreters_byte_for_byte() {
    let calls = "[ CONST v (vec int) (alloc 3);
      FUN REC down int [n:int] (if (eq n 0) (nth v 7) (add 1 (down (sub n 1))));
      ECHO 1; ECHO (down 20) ]";
    let powers = "[ VAR n int; SET n 3; VAR i int; SET i 0;
      WHILE (lt i 12) [ SET n (mul n n); ECHO n; SET i (add i 1) ]; ECHO (div n (sub n n)) ]";
    let programs: [(&str, &str, &[&str]); 5] = [
        ("caf\u{e9} cr\u{e8}me.aps", calls, &[]),
        ("powers.aps", powers, &["--int", "exact"]),
        ("long.aps", &format!("[ {} ]", counting_to(30_000)), &[]),
        ("twice.fun", "fun twice f x = f (f x); twice (fn x => x * 7) 6", &[]),
        ("function.fun", "let n = 1 in fn x => x + n", &[]),
    ];
    for machine in runnable() {
        for (name, source, flags) in programs {
            let scratch = compiled(machine, name, source, flags);
            let expected = scratch.apsc(&[&["eval", name], flags].concat());
            assert!(!expected.stdout.is_empty(), "{}", expected.stderr);
            assert_eq!(machine.run(&scratch), expected, "{name} on {}", machine.name());
        }
    }
}

#[test]
fn the_stack_is_deep() {
    let source = "[ FUN REC depth int [n:int] (if (eq n 0) 0 (add 1 (depth (sub n 1))));
      ECHO (depth 3000000) ]";
    for machine in runnable() {
        let finished = machine.run(&compiled(machine, "prog.aps", source, &["-O0"]));
        assert_eq!((finished.status, &*finished.stdout), (Some(0), "3000000\n"), "{machine:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for machine in runnable() {
        let scratch = compiled(machine, "prog.aps", &format!("[ {} ]", counting_to(i64::MAX)), &[]);
        let mut command = machine.command(&scratch);
        command.stdout(Stdio::piped());
        command.stderr(File::create(scratch.path("stderr")).unwrap());
        let mut child = command.spawn().unwrap();
        let mut start = [0; 4];
        child.stdout.take().unwrap().read_exact(&mut start).unwrap();
        machine::wait(child);
        assert_eq!((&start, &*scratch.read("stderr")), (b"0\n1\n", &b""[..]), "{machine:?}");
    }
}

/// These need the shell, the signals and the devices of Linux, so they run in the stand-ins only.
#[cfg(target_os = "linux")]
mod in_stand_ins {
    use std::fs::File;
    use std::thread;
    use std::time::{Duration, Instant};

    use rustix::process::{Pid, Signal, kill_process};

    use super::{compiled, counting_to, runnable};
    use crate::machine::{self, TIME_LIMIT};

    #[test]
    fn ctrl_c_writes_what_was_echoed() {
        // It fills the runtime's buffer once, and leaves a little in it.
        let source = format!("[ {}; WHILE true [ SET i 0 ] ]", counting_to(13_000));
        for machine in runnable() {
            let scratch = compiled(machine, "prog.aps", &source, &[]);
            let mut command = machine.command_under(&["env", "--default-signal"], &scratch);
            let child = command.stdout(File::create(scratch.path("out")).unwrap()).spawn().unwrap();
            let start = Instant::now();
            while scratch.read("out").is_empty() && start.elapsed() < TIME_LIMIT {
                thread::sleep(Duration::from_millis(10));
            }
            thread::sleep(Duration::from_millis(200));
            let before = scratch.read("out").len();
            kill_process(Pid::from_child(&child), Signal::INT).unwrap();
            assert!(!machine::wait(child).success());
            let after = String::from_utf8(scratch.read("out")).unwrap();
            assert!(after.len() > before, "the buffer was lost on {}", machine.name());
            let whole_lines: String =
                (0..after.lines().count()).map(|n| format!("{n}\n")).collect();
            assert!(after == whole_lines, "on {}", machine.name());
        }
    }

    #[test]
    fn output_that_cannot_be_written_is_an_error() {
        for machine in runnable() {
            let scratch = compiled(machine, "prog.aps", "[ ECHO 1 ]", &[]);
            let shell = ["sh", "-c", "exec \"$@\" > /dev/full", "sh"];
            let finished =
                machine::run_to_files(&mut machine.command_under(&shell, &scratch), &scratch);
            let expected = "prog.aps: cannot write the output: no space left on device\n";
            assert_eq!((finished.status, &*finished.stderr), (Some(2), expected), "{machine:?}");
        }
    }
}
