//! The front end on files as people save them, and on files at and past its limits.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use crate::support::{Finished, Scratch};

const MAX_BYTES: usize = 8 << 20;
const MAX_NESTING: usize = 2000;

fn check(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Finished {
    let scratch = Scratch::new();
    scratch.write("a.aps", bytes);
    scratch.apsc(&[&["check", "a.aps"], flags].concat())
}

fn assert_refused(checked: &Finished, words: &str) {
    assert_eq!(checked.status, Some(1), "{}", checked.stderr);
    assert!(checked.stderr.contains(words), "no {words:?} in {}", checked.stderr);
}

fn assert_accepted(checked: &Finished) {
    assert_eq!(checked.status, Some(0), "{}", checked.stderr);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_message() {
    let clean = "# déjà vu\n[ ECHO 1;\n  (* € *)\u{A0}ECHO x ]\n";
    let expected = check(clean, &[]);
    assert_refused(&expected, "a.aps:3:16");
    for line_end in ["\n", "\r\n", "\r"] {
        let text = clean.replace('\n', line_end);
        let mut saved = vec![encoding_rs::WINDOWS_1252.encode(&text).0.into_owned()];
        for text in [format!("\u{FEFF}{text}"), text] {
            saved.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            saved.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            saved.push(text.into_bytes());
        }
        for bytes in saved {
            assert_eq!(check(&bytes, &[]), expected, "{bytes:?}");
        }
    }
}

#[test]
fn every_unicode_space_separates_tokens() {
    let spaces =
        (char::MIN..=char::MAX).filter(|it| it.is_whitespace()).chain(['\u{200B}', '\u{FEFF}']);
    let commands: Vec<_> = spaces.map(|space| format!("ECHO{space}1")).collect();
    assert_accepted(&check(format!("[{}]", commands.join(";")), &[]));
}

#[test]
fn a_file_with_no_text_says_so() {
    for empty in [&b""[..], b" \n\t", b"\xEF\xBB\xBF", b"\xFF\xFE"] {
        assert_refused(&check(empty, &[]), "the file is empty");
    }
    for binary in [
        &b"\x7FELF\x02\x01\x01\0"[..],
        b"PK\x03\x04\x14\0",
        b"\x89PNG\r\n\x1A\n\0\0",
        b"a\0\x01\x02\x03\0\0\0",
    ] {
        assert_refused(&check(binary, &[]), "binary file");
    }
}

#[test]
fn colour_codes_and_zero_bytes_are_named() {
    let scratch = Scratch::new();
    scratch.write("a.aps", "\x1B[32m# green\x1B[0m\n[ \x1B[1;34mECHO\x1B[m 1 ]");
    assert_refused(&scratch.apsc(&["check", "a.aps"]), "a terminal's colour code");
    assert_accepted(&scratch.apsc(&["check", "--fix", "a.aps"]));
    assert_eq!(scratch.read("a.aps"), b"# green\n[ ECHO 1 ]");
    assert_refused(&check("[ ECHO 1 ]\n# end\0", &[]), "a zero byte at line 2, column 6");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let scratch = Scratch::new();
    let name = "a\x1B[31m.aps";
    scratch.write(name, "[ (* \x1B[2J *) ECHO \x1B 1 ]");
    let checked = scratch.apsc(&["check", name]);
    assert_refused(&checked, "invisible character U+001B");
    assert!(!checked.stderr.contains('\x1B'), "{:?}", checked.stderr);
}

#[test]
fn colour_is_given_only_when_asked_for() {
    assert!(check("[ ECHO x ]", &["--color", "always"]).stderr.contains('\x1B'));
    assert!(!check("[ ECHO x ]", &[]).stderr.contains('\x1B'));
}

#[test]
fn the_size_limit_is_exact_and_counts_the_bytes_of_the_file() {
    let padded = |size: usize| format!("[ECHO 1]{}", "\r\n".repeat(size))[..size].to_owned();
    assert_accepted(&check(padded(MAX_BYTES), &[]));
    assert_refused(&check(padded(MAX_BYTES + 1), &[]), "larger than the limit of 8 MiB");
}

#[test]
fn the_nesting_limit_is_exact_for_every_construct() {
    let shapes = [
        ("ECHO ", "(add 1 ", "0", ")", ""),
        ("ECHO ", "(if true 1 ", "0", ")", ""),
        ("", "WHILE false [", "ECHO 1", "]", ""),
        ("", "PROC p [n:int] [", "ECHO 1", "]; CALL p 1", ""),
        ("VAR v ", "(vec ", "int", ")", "; ECHO 1"),
    ];
    for (before, open, core, close, after) in shapes {
        let nest =
            |depth| format!("[{before}{}{core}{}{after}]", open.repeat(depth), close.repeat(depth));
        assert_accepted(&check(nest(MAX_NESTING), &[]));
        assert_refused(&check(nest(MAX_NESTING + 1), &[]), "deeper than 2000");
    }
    let lambdas = |depth| format!("[ECHO {}1]", "[x:int]".repeat(depth));
    assert_refused(&check(lambdas(MAX_NESTING), &[]), "`ECHO` prints only integers");
    assert_refused(&check(lambdas(MAX_NESTING + 1), &[]), "deeper than 2000");
    assert_refused(&check(format!("[ECHO {}", "(".repeat(MAX_NESTING)), &[]), "error[E0");
}

#[test]
fn lambdas_side_by_side_do_not_count_as_nested() {
    let many = 2 * MAX_NESTING;
    let types = vec!["(int -> int)"; many].join(" * ");
    let program =
        format!("[FUN g int [f:({types} -> int)] (f {}); ECHO 1]", "[x:int] x ".repeat(many));
    assert_accepted(&check(program, &[]));
}

#[test]
fn a_literal_has_a_limit_even_when_integers_are_exact() {
    let echo = |digits| format!("[ECHO -{}]", "7".repeat(digits));
    assert_accepted(&check(echo(100_000), &["--int", "exact"]));
    assert_refused(&check(echo(100_001), &["--int", "exact"]), "more than 100000 digits");
}

#[test]
fn a_mistake_far_along_one_line_has_its_column_and_a_short_excerpt() {
    let program = format!("[CONST c int 1;{}SET c 2]", "(*é*)ECHO c;".repeat(20_000));
    let checked = check(program, &[]);
    assert_refused(&checked, "a.aps:1:240020");
    assert!(checked.stderr.contains("`c` is a constant") && checked.stderr.len() < 1500);
}

#[test]
fn the_number_of_diagnostics_is_bounded() {
    let errors = check(format!("[{}ECHO 1]", "ECHO true;\n".repeat(5000)), &[]).stderr;
    assert_eq!(errors.matches("error[E0201]").count(), 100);
    assert!(errors.contains("4900 more errors not shown"));
    let warnings = check(format!("[{}ECHO 1]", "VAR v int;\n".repeat(5000)), &[]).stderr;
    assert_eq!(warnings.matches("warning[W0201]").count(), 20);
    assert!(warnings.contains("4980 more warnings not shown"));
}
