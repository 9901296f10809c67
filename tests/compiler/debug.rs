//! `-g`, with the real gdb.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::env::consts::ARCH;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::support::{Scratch, has_tool, run};
use regex_lite::Regex;

const PROGRAM: &str = "[
  VAR total int;
  FUN REC fact int [n:int]
    (if (eq n 0) 1
      (mul n (fact (sub n 1))));
  PROC show [x:int] [
    CONST y int (fact x);
    SET total (add total y);
    ECHO y
  ];
  SET total 0;
  CALL show 1;
  ECHO (div 1 (sub total 1))
]";

/// The lines that gdb prints for these commands, without addresses.
fn gdb(program: &str, scratch: &Scratch, commands: &[&str]) -> Vec<String> {
    let mut gdb = Command::new(program);
    // The executable says where its source is, so gdb need not start in that folder.
    gdb.args(["-nx", "-batch"]).arg(scratch.path("prog"));
    gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
    let finished = run(&mut gdb);
    let noise = Regex::new(r"0x[0-9a-f]+ in ").unwrap();
    let lines = finished.stdout.lines().chain(finished.stderr.lines());
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    lines.map(|line| words(&noise.replace_all(line, " "))).collect()
}

fn compiled(program: &str, target: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("prog.aps", program);
    assert_eq!(scratch.apsc(&["prog.aps", "-g", "--target", target]).status, Some(0));
    scratch
}

fn assert_in_order(lines: &[String], expected: &[&str]) {
    let mut rest = lines.iter();
    for wanted in expected {
        assert!(rest.any(|line| line == wanted), "no {wanted:?} at its place in {lines:#?}");
    }
}

fn assert_session(program: &str, commands: &[&str], expected: &[&str]) {
    if has_tool("gdb") {
        assert_in_order(&gdb("gdb", &compiled(program, ARCH), commands), expected);
    }
}

const STEPS: [&str; 7] = ["step", "step", "step", "bt", "step", "step", "step"];
const SEEN_WHILE_STEPPING: [&str; 12] = [
    "Breakpoint 1, show (x=1) at prog.aps:7",
    "7 CONST y int (fact x);",
    "fact (n=1) at prog.aps:4",
    "5 (mul n (fact (sub n 1))));",
    "fact (n=0) at prog.aps:4",
    "#0 fact (n=0) at prog.aps:4",
    "#1 fact (n=1) at prog.aps:5",
    "#2 show (x=1) at prog.aps:7",
    "#3 main () at prog.aps:12",
    "8 SET total (add total y);",
    "9 ECHO y",
    "13 ECHO (div 1 (sub total 1))",
];

#[test]
fn break_step_and_bt_show_lines_and_names() {
    assert_session(
        PROGRAM,
        &[&["break prog.aps:7", "run"][..], &STEPS].concat(),
        &SEEN_WHILE_STEPPING,
    );
}

#[test]
fn next_steps_over_a_call() {
    assert_session(
        PROGRAM,
        &["break show", "run", "next", "next"],
        &["Breakpoint 1, show (x=1) at prog.aps:7", "8 SET total (add total y);", "9 ECHO y"],
    );
}

#[test]
fn a_run_time_error_stops_at_its_line() {
    assert_session(
        PROGRAM,
        &["run", "bt", "continue"],
        &["#0 main () at prog.aps:13", "prog.aps:13:8: run-time error: division by zero"],
    );
}

#[test]
fn other_targets_are_debugged_through_qemu() {
    for target in ["x86_64", "aarch64", "riscv64"].into_iter().filter(|&target| target != ARCH) {
        let emulator = format!("qemu-{target}");
        if !has_tool("gdb-multiarch") || !has_tool(&emulator) {
            continue;
        }
        let scratch = compiled(PROGRAM, target);
        let socket = scratch.path("socket");
        let mut emulator = Command::new(emulator);
        emulator.arg("-g").arg(&socket).arg(scratch.path("prog"));
        let mut emulator = emulator.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !socket.exists() && emulator.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(10));
        }
        let connect = format!("target remote {}", socket.display());
        let commands = [&[&*connect, "break prog.aps:7", "continue"][..], &STEPS].concat();
        let lines = gdb("gdb-multiarch", &scratch, &commands);
        emulator.kill().and_then(|()| emulator.wait()).unwrap();
        assert_in_order(&lines, &SEEN_WHILE_STEPPING);
    }
}

#[test]
fn print_shows_every_kind_of_name() {
    let program = "[
      CONST limit int -7; VAR global int; VAR flag bool;
      SET global 5; SET flag true;
      FUN outer int [var cell:int, rows:(vec (vec bool)), n:int] [
        VAR captured int; SET captured (add n 1);
        FUN inner int [m:int]
          (add (add m limit) (add captured global));
        CONST n int (inner 100);
        RETURN (add n cell)
      ];
      CONST numbers (vec int) (vset (alloc 3) 1 42);
      CONST rows (vec (vec bool)) (vset (alloc 1) 0 (vset (alloc 2) 1 true));
      ECHO (outer (adr (nth numbers 1)) rows 8)
    ]";
    let session = [
        ("break inner", None),
        ("break prog.aps:9", None),
        ("run", None),
        ("print {m, limit, captured, global}", Some("$1 = {100, -7, 9, 5}")),
        ("up", None),
        ("print n", Some("$2 = 8")),
        ("continue", None),
        ("print n", Some("$3 = 107")),
        ("print cell", Some("$4 = 42")),
        ("print *rows->cells[0]", Some("$5 = {length = 2, cells = {false, true}}")),
        ("up", None),
        ("print *numbers", Some("$6 = {length = 3, cells = {0, 42, 0}}")),
        ("print flag", Some("$7 = true")),
        ("set var numbers->cells[1] = 1000", None),
        ("continue", Some("1107")),
    ];
    let answers: Vec<_> = session.iter().filter_map(|(_, answer)| *answer).collect();
    assert_session(program, &session.map(|(command, _)| command), &answers);
}
