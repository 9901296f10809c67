//! What people type, because other tools take it.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::path::MAIN_SEPARATOR as SLASH;

use crate::support::Scratch;

#[test]
fn check_and_fmt_go_through_a_folder() {
    let scratch = Scratch::new();
    for folder in ["work/inner", "work/.git", "empty"] {
        fs::create_dir_all(scratch.path(folder)).unwrap();
    }
    scratch.write("work/b.aps", "[ECHO 1]");
    scratch.write("work/inner/a.fun", "1+2");
    scratch.write("work/notes.txt", "not a program");
    scratch.write("work/.git/hidden.aps", "not a program");
    assert_eq!(scratch.apsc(&["check", "work"]).status, Some(0));
    let listed = scratch.apsc(&["fmt", "--check", "work"]).stdout;
    assert_eq!(listed.replace(SLASH, "/"), "work/b.aps\nwork/inner/a.fun\n");
    assert_eq!(scratch.apsc(&["fmt", "work"]).status, Some(0));
    assert_eq!(scratch.read("work/inner/a.fun"), b"1 + 2\n");

    scratch.write("work/inner/wrong.aps", "[ ECHO true ]");
    assert_eq!(scratch.apsc(&["check", "work"]).status, Some(1));
    let empty = scratch.apsc(&["check", "empty"]);
    assert_eq!(empty.status, Some(2));
    assert_eq!(empty.stderr, "error: `empty` has no .aps, .exp or .fun file\n");
}

#[test]
fn fmt_shows_a_diff_and_writes_nothing() {
    let scratch = Scratch::new();
    let text = "[ ECHO 1;\nECHO 2 ]\n";
    scratch.write("p.aps", text);
    let finished = scratch.apsc(&["fmt", "--diff", "p.aps"]);
    let diff = "--- p.aps\n+++ p.aps\n@@ -1,2 +1,2 @@\n [ ECHO 1;\n-ECHO 2 ]\n+  ECHO 2 ]\n";
    assert_eq!((finished.status, &*finished.stdout), (Some(1), diff));
    assert_eq!(scratch.read("p.aps"), text.as_bytes());
    scratch.apsc(&["fmt", "p.aps"]);
    let finished = scratch.apsc(&["fmt", "--diff", "p.aps"]);
    assert_eq!((finished.status, &*finished.stdout), (Some(0), ""));
}

#[test]
fn a_warning_may_be_denied_or_allowed() {
    let scratch = Scratch::new();
    scratch.write("p.aps", "[ CONST unused int 1; ECHO 2 ]");
    let check = |flags: &[&str]| {
        let finished = scratch.apsc(&[&["check", "p.aps"], flags].concat());
        (finished.status, finished.stderr.contains("warning[W0201]"))
    };
    assert_eq!(check(&[]), (Some(0), true));
    assert_eq!(check(&["--deny-warnings"]), (Some(1), true));
    assert_eq!(check(&["--deny-warnings", "--allow", "W0201"]), (Some(0), false));
    assert_eq!(check(&["--allow", "201"]), (Some(0), false));
    assert_eq!(check(&["--allow", "E0201"]), (Some(2), false));
}

#[test]
fn explain_takes_a_bare_number() {
    let explain = |code| Scratch::new().apsc(&["explain", code]);
    assert!(explain("201").stdout.starts_with(&explain("E0201").stdout));
    assert!(explain("201").stdout.starts_with("E0201: "));
    assert_eq!(explain("9999").status, Some(2));
}

#[test]
fn build_does_what_no_subcommand_does() {
    let scratch = Scratch::new();
    scratch.write("p.aps", "[ ECHO 1 ]");
    scratch.apsc(&["p.aps", "-o", "plain"]);
    assert_eq!(scratch.apsc(&["build", "p.aps", "-o", "built"]).status, Some(0));
    assert!(scratch.read("built") == scratch.read("plain"));
}

#[test]
fn version_is_a_command_too() {
    let scratch = Scratch::new();
    assert_eq!(scratch.apsc(&["version"]), scratch.apsc(&["--version"]));
}

#[test]
fn the_optimisation_level_may_be_left_out() {
    let scratch = Scratch::new();
    scratch.write("p.aps", "[ ECHO (add 1 2) ]");
    let ir = |flags: &[&str]| scratch.apsc(&[&["--emit", "ir"], flags].concat()).stdout;
    assert_ne!(ir(&["p.aps"]), ir(&["-O0", "p.aps"]));
    assert_eq!(ir(&["-O", "p.aps"]), ir(&["p.aps"]));
    assert_eq!(ir(&["p.aps", "-O"]), ir(&["p.aps"]));
    assert_eq!(ir(&["-O", "0", "p.aps"]), ir(&["-O0", "p.aps"]));
}

#[test]
fn a_name_without_its_ending_leads_to_the_source() {
    let scratch = Scratch::new();
    scratch.write("prog.aps", "[ ECHO 1 ]");
    let missing = scratch.apsc(&["run", "prog"]);
    scratch.apsc(&["prog.aps", "-o", "prog"]);
    let compiled = scratch.apsc(&["run", "prog"]);
    for (finished, status) in [(missing, 2), (compiled, 1)] {
        assert_eq!(finished.status, Some(status));
        assert!(finished.stderr.contains("did you mean `prog.aps`?"), "{finished:?}");
    }
}

#[test]
fn run_and_eval_take_an_expression() {
    let scratch = Scratch::new();
    for command in ["run", "eval"] {
        for text in ["(mul 6 7)", "[ ECHO 42 ]", "CONST x int 42; ECHO x", "(fn x => x * 7) 6"] {
            let finished = scratch.apsc(&[command, "--expr", text]);
            assert_eq!((finished.status, &*finished.stdout), (Some(0), "42\n"), "{finished:?}");
        }
        let with = |text| scratch.apsc(&[command, "--expr", text]);
        assert_eq!(with("(lt 1 2)").stdout, "true\n");
        assert_eq!(with("(vset (alloc 2) 1 -5)").stdout, "[0, -5]\n");
        let failed = with("(add 1 (div 1 0))");
        let report = "<expr>:1:8: run-time error: division by zero\n";
        assert_eq!((failed.status, &*failed.stderr), (Some(3), report));
        let refused = with("(add 1 true)");
        assert!(refused.status == Some(1) && refused.stderr.contains("<expr>:1:8"), "{refused:?}");
        assert_eq!(with("").status, Some(1));
        assert!(scratch.apsc(&[command, "(mul 6 7)"]).stderr.ends_with("use `--expr`\n"));
    }
}

#[test]
fn derive_refuses_an_ending_that_it_cannot_write() {
    let scratch = Scratch::new();
    let to = |output: &[&str]| scratch.apsc(&[&["derive", "--expr", "1", "-o"], output].concat());
    for output in [&["tree.pdf"][..], &["tree.PDF", "--format", "latex"], &["tree.docx"]] {
        let finished = to(output);
        assert_eq!(finished.status, Some(2));
        assert!(finished.stderr.contains(".txt, .tex or .html"), "{finished:?}");
        assert!(!scratch.path(output[0]).exists());
    }
    for (output, start) in [
        (&["tree"][..], "(NUM)"),
        (&["tree.txt"], "(NUM)"),
        (&["tree.HTML"], "<!DOCTYPE"),
        (&["tree.inc", "--format", "html"], "<!DOCTYPE"),
    ] {
        assert_eq!(to(output).status, Some(0));
        assert!(scratch.read(output[0]).starts_with(start.as_bytes()), "{output:?}");
    }
}
