//! ECHO loses nothing, whatever happens to the program or to its reader.

use std::io::{BufRead, BufReader, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{has_tool, stoppable};
use crate::{Executable, echoing, runnable_targets};

const ECHO_THEN_SPIN: &str = "[ ECHO 1; ECHO 2; WHILE true [ VAR x int; SET x 0 ] ]";

fn counting_to(end: i64) -> Executable {
    let source = format!("[ VAR i int; SET i 0; WHILE (lt i {end}) [ ECHO i; SET i (add i 1) ] ]");
    Executable::new(&source, &[])
}

#[test]
fn numbers_of_every_width_are_written_right() {
    let powers = (0..19).map(|exponent| 10i64.pow(exponent));
    let mut numbers: Vec<_> = powers.flat_map(|p| [p - 1, p, p + 1, p / 7, 9 * p]).collect();
    numbers.push(i64::MAX);
    numbers.extend(numbers.clone().into_iter().map(|number| !number));
    let commands: Vec<_> = numbers.iter().map(|number| format!("ECHO {number}")).collect();
    let source = format!("[{}]", commands.join(";"));
    for target in runnable_targets() {
        assert_eq!(Executable::for_target(target, &source, &[]).run(), echoing(&numbers));
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly_with_status_0() {
    let scratch = counting_to(i64::MAX).scratch;
    let with_status = scratch.shell("(./program; echo $? >status) | head -1; cat status");
    assert_eq!(with_status, echoing([0, 0]));
    assert_eq!(scratch.shell("trap '' PIPE; ./program | head -1"), echoing([0]));
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    let scratch = counting_to(100_000).scratch;
    for (line, cause) in [
        ("./program > /dev/full", "no space left on device"),
        ("ulimit -f 1; ./program > file", "file too large"),
        ("./program >&-", "it is not open for writing"),
    ] {
        let finished = scratch.shell(line);
        let expected = format!("prog.aps: cannot write the output: {cause}\n");
        assert_eq!((finished.status, finished.stderr), (Some(2), expected));
    }
}

#[test]
fn short_writes_and_writes_that_would_block_lose_nothing() {
    let (mut reader, writer) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    let executable = counting_to(300_000);
    let mut child = executable.command().stdout(OwnedFd::from(writer)).spawn().unwrap();
    wait_until_blocked(&child);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(text == echoing(0..300_000).stdout);
}

#[test]
fn a_request_to_stop_writes_what_was_echoed() {
    let executable = Executable::new(ECHO_THEN_SPIN, &[]);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let child = start(&executable);
        wait_until_spinning(&child);
        send(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.signal(), &*output.stdout),
            (Some(signal.as_raw()), &b"1\n2\n"[..])
        );
    }
}

#[test]
fn a_crash_writes_what_was_echoed_and_blames_apsc() {
    let executable = Executable::new(ECHO_THEN_SPIN, &[]);
    for signal in [Signal::SEGV, Signal::ILL] {
        let mut command = executable.command();
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        wait_until_spinning(&child);
        send(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*output.stdout), (Some(70), &b"1\n2\n"[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains("the fault is apsc's"));
    }
}

#[test]
fn an_interrupted_write_is_finished_first() {
    let executable = counting_to(i64::MAX);
    let child = start(&executable);
    wait_until_blocked(&child);
    send(&child, Signal::INT);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(Signal::INT.as_raw()));
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.len() > 1 << 16, "only what the pipe held was written");
    assert!(text == echoing(0..text.lines().count()).stdout);
}

#[test]
fn insisting_stops_a_program_whose_output_is_blocked() {
    let executable = counting_to(i64::MAX);
    let mut child = start(&executable);
    wait_until_blocked(&child);
    wait_until(|| {
        send(&child, Signal::INT);
        child.try_wait().unwrap().is_some()
    });
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let executable = Executable::new(ECHO_THEN_SPIN, &[]);
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' HUP; exec ./program"]).current_dir(executable.scratch.folder());
    let mut child = shell.stdout(Stdio::null()).spawn().unwrap();
    wait_until_spinning(&child);
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:\t")).unwrap();
    assert_eq!(u64::from_str_radix(ignored, 16).unwrap() >> (Signal::HUP.as_raw() - 1) & 1, 1);
}

#[test]
fn a_terminal_gets_each_line_at_once() {
    if !has_tool("script") {
        return;
    }
    let executable = Executable::new(ECHO_THEN_SPIN, &[]);
    let mut script = Command::new("script");
    // The limit ends the program, with no chance to write, if the lines never come.
    script
        .args(["-qc", "echo $$; ulimit -t 10; exec ./program", "/dev/null"])
        .env("SHELL", "/bin/sh");
    script.current_dir(executable.scratch.folder()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = script.spawn().unwrap();
    let mut terminal = BufReader::new(child.stdout.take().unwrap()).lines();
    let lines: Vec<_> = terminal.by_ref().take(3).map(Result::unwrap).collect();
    assert_eq!(lines[1..], ["1", "2"]);
    kill_process(Pid::from_raw(lines[0].parse().unwrap()).unwrap(), Signal::KILL).unwrap();
    child.wait().unwrap();
}

fn start(executable: &Executable) -> Child {
    stoppable(executable.path()).stdout(Stdio::piped()).spawn().unwrap()
}

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

fn wait_until_blocked(child: &Child) {
    wait_until(|| process_field(child, 3) == "S");
}

/// Waits until it has used a few clock ticks, which only its endless loop can.
fn wait_until_spinning(child: &Child) {
    wait_until(|| process_field(child, 14).parse::<u64>().unwrap() > 2);
}

/// A field of `/proc/PID/stat`, as its manual numbers them.
fn process_field(child: &Child, number: usize) -> String {
    let fields = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    fields.split(' ').nth(number - 1).unwrap().to_owned()
}

fn wait_until(mut holds: impl FnMut() -> bool) {
    let mut tries = (0..6000).inspect(|_| thread::sleep(Duration::from_millis(10)));
    assert!(tries.any(|_| holds()), "the program never got there");
}
