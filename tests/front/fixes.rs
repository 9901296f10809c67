//! What the fixes make of programs as students write them, and `apsc check --fix`.
//!
//! A `.cases` file under `fixes/` holds programs with a blank line between them. A line `=>` is
//! followed by the program after all its fixes. A program without that line must get no fix.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;

use crate::json::{errors, follow_fixes};
use crate::support::{Scratch, apsc, files, run_with_input};

#[test]
fn fixes_give_the_program_that_was_meant_or_are_not_offered() {
    let mut wrong = Vec::new();
    for file in files("tests/front/fixes", "cases") {
        let name = if file.ends_with("fun.cases") { "a.fun" } else { "a.aps" };
        for case in fs::read_to_string(&file).unwrap().trim_end().split("\n\n") {
            if let Some((program, meant)) = case.split_once("\n=>\n") {
                let fixed = follow_fixes(name, program);
                wrong.extend(
                    (fixed.as_deref() != Some(meant)).then(|| format!("{case}\n{fixed:?}")),
                );
            } else {
                let errors = errors(name, case);
                let has_fix = errors.iter().any(|error| error["fixes"].get(0).is_some());
                wrong.extend((errors.is_empty() || has_fix).then(|| case.to_owned()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_fixed_file_keeps_its_encoding_and_its_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let scratch = Scratch::new();
    scratch.write("a.aps", utf16("\u{FEFF}# été\r\n[ echo 1\r\n  ECHO   2; ]\r\n"));
    scratch.write("b.aps", b"# \xE9t\xE9\r[ ECHO (lt 1 2) ]");
    let run = scratch.apsc(&["check", "--fix", "."]);
    assert_eq!(run.status, Some(0), "{run:?}");
    assert!(
        run.stderr.contains("-[ echo 1\n-  ECHO   2; ]\n+[ ECHO 1;\n+  ECHO   2 ]\n"),
        "{run:?}"
    );
    assert_eq!(scratch.read("a.aps"), utf16("\u{FEFF}# été\r\n[ ECHO 1;\r\n  ECHO   2 ]\r\n"));
    assert_eq!(scratch.read("b.aps"), b"# \xE9t\xE9\r[ ECHO (if (lt 1 2) 1 0) ]");
}

#[test]
fn a_file_that_would_still_be_refused_is_left_alone() {
    let scratch = Scratch::new();
    scratch.write("a.aps", "[ ECHO nothing; ]");
    let run = scratch.apsc(&["check", "--fix", "a.aps"]);
    assert!(run.status == Some(1) && run.stderr.contains("is left as it was"), "{run:?}");
    assert_eq!(scratch.read("a.aps"), b"[ ECHO nothing; ]");
}

#[test]
fn a_fix_keeps_to_the_level() {
    let program = b"[ CONST n int 1; ECHO n; ]";
    let run = run_with_input(apsc().args(["check", "--fix", "--level", "aps0", "-"]), program);
    assert_eq!((run.status, &*run.stdout), (Some(0), "[ CONST n int 1; ECHO n ]"));
    let program = b"[ FUN f void [n:int] [ ECHO n ]; ECHO 1 ]";
    let run = run_with_input(apsc().args(["check", "--fix", "--level", "aps0", "-"]), program);
    assert_eq!((run.status, run.stdout.as_bytes()), (Some(1), &program[..]));
}

#[test]
fn fixes_that_together_make_an_endless_loop_are_not_applied() {
    let program = b"[ VAR i int; SET i 0; WHILE (lt i 3) [ echo i; ECHO 0; echo i ] ]";
    let run = run_with_input(apsc().args(["check", "--fix", "-"]), program);
    assert_eq!((run.status, run.stdout.as_bytes()), (Some(1), &program[..]));
}

#[test]
fn a_large_file_with_too_many_mistakes_is_given_up_on() {
    // Each round has the bytes for two trials, so 15 rounds would be enough for these.
    let program = format!("[ {}ECHO 1 ]\n#{}", "echo 1; ".repeat(30), "-".repeat(1 << 20));
    let run = run_with_input(apsc().args(["check", "--fix", "-"]), program.as_bytes());
    assert!(run.status == Some(1) && run.stdout == program, "{}", run.stderr);
}

#[test]
fn a_file_with_the_same_mistake_on_every_line_is_fixed() {
    let program = format!("[\n{}]", "  ECHO (add 1 2)\n".repeat(300));
    let run = run_with_input(apsc().args(["check", "--fix", "-"]), program.as_bytes());
    assert_eq!((run.status, run.stdout.matches(';').count()), (Some(0), 299));
}
