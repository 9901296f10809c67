//! `apsc fmt`. Each `tests/front/fmt/NAME.aps` or `.fun` must come out as `NAME.formatted`.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod comments;

use std::fs;

use crate::support::Scratch;

const UNTIDY: &str = "[ECHO 1;ECHO 2] # é\n";
const TIDY: &str = "[ ECHO 1;\n  ECHO 2 ] # é\n";

fn filter(arguments: &[&str], text: &str) -> String {
    let run =
        crate::support::run_with_input(crate::support::apsc().args(arguments), text.as_bytes());
    assert_eq!(run.status, Some(0), "{text}\n{}", run.stderr);
    run.stdout
}

fn format(text: &str) -> String {
    filter(&["fmt", "-"], text)
}

#[test]
fn layouts() {
    for language in ["aps", "fun"] {
        let format = |text: &str| filter(&["fmt", "-", "--language", language], text);
        for path in crate::support::files("tests/front/fmt", language) {
            let expected = fs::read_to_string(path.with_extension("formatted")).unwrap();
            assert_eq!(format(&fs::read_to_string(&path).unwrap()), expected, "{}", path.display());
            assert_eq!(format(&expected), expected, "{}", path.display());
        }
    }
}

#[test]
fn the_examples_are_formatted() {
    let run = crate::support::run(
        crate::support::apsc()
            .args(["fmt", "--check"])
            .args(crate::support::files("examples", "aps")),
    );
    assert_eq!((run.status, &*run.stdout), (Some(0), ""));
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let scratch = Scratch::new();
        scratch.write("a.aps", encode(UNTIDY));
        assert_eq!(scratch.apsc(&["fmt", "a.aps"]).status, Some(0));
        assert_eq!(scratch.read("a.aps"), encode(TIDY));
        assert_eq!(scratch.apsc(&["fmt", "--check", "a.aps"]).status, Some(0));
    }
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let path = scratch.write("a.aps", UNTIDY);
    fs::set_permissions(&path, fs::Permissions::from_mode(0o710)).unwrap();
    symlink("a.aps", scratch.path("link.aps")).unwrap();
    scratch.apsc(&["fmt", "link.aps"]);
    assert_eq!(scratch.read("a.aps"), TIDY.as_bytes());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o710);
}

#[test]
fn a_syntax_error_leaves_its_file_alone_but_not_the_others() {
    let scratch = Scratch::new();
    scratch.write("broken.aps", "[ECHO (add 1 2]");
    scratch.write("ill-typed.aps", "[ECHO true]");
    scratch.write("term.fun", "1+2");
    let run = scratch.apsc(&["fmt", "broken.aps", "ill-typed.aps", "term.fun"]);
    assert!(run.status == Some(1) && run.stderr.contains("broken.aps:1:"), "{run:?}");
    assert_eq!(scratch.read("broken.aps"), b"[ECHO (add 1 2]");
    assert_eq!(scratch.read("ill-typed.aps"), b"[ ECHO true ]\n");
    assert_eq!(scratch.read("term.fun"), b"1 + 2\n");
}

#[test]
fn check_lists_what_would_change() {
    let scratch = Scratch::new();
    scratch.write("untidy.aps", UNTIDY);
    scratch.write("tidy.aps", TIDY);
    let run = scratch.apsc(&["fmt", "--check", "untidy.aps", "tidy.aps"]);
    assert_eq!((run.status, &*run.stdout), (Some(1), "untidy.aps\n"));
    assert_eq!(scratch.read("untidy.aps"), UNTIDY.as_bytes());
}

#[test]
fn the_text_grows_in_step_with_length_and_nesting() {
    let long = format!("[{}ECHO 0]", "ECHO 1;".repeat(30_000));
    assert_eq!(format(&long).lines().count(), 30_001);
    let deep = format!("[ECHO {}0{}]", "(add (add 1 1) ".repeat(1990), ")".repeat(1990));
    assert!(format(&deep).len() < 10 * deep.len());
}
