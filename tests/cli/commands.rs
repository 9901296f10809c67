//! The command line: where input comes from, where output goes, and what happens when it cannot.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use crate::support::{Finished, Scratch, files};

const ANSWER: &str = "[ ECHO 42 ]\n";
const REFUSED: &str = "[ ECHO true ]\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("answer.aps", ANSWER);
    scratch.write("refused.aps", REFUSED);
    scratch
}

#[track_caller]
fn assert_prints(run: Finished, stdout: &str) {
    assert_eq!(run, Finished { status: Some(0), stdout: stdout.into(), stderr: String::new() });
}

#[track_caller]
fn assert_one_line_error(run: Finished, message: &str) {
    let stderr = format!("error: {message}\n");
    assert_eq!(run, Finished { status: Some(2), stdout: String::new(), stderr });
}

#[test]
fn output_is_named_after_the_source_in_the_current_folder() {
    let scratch = scratch();
    let line = r#"mkdir in && cd in && PATH= "$APSC" ../answer.aps && ./answer"#;
    assert_prints(scratch.shell(line), "42\n");
    assert_prints(scratch.shell(r#""$APSC" - < answer.aps && ./a.out"#), "42\n");
    assert_prints(scratch.apsc(&["answer.aps", "--emit", "obj", "--target", "x86_64"]), "");
    assert!(scratch.read("answer.o").starts_with(b"\x7fELF"));
}

#[test]
fn text_stages_go_to_standard_output_or_to_the_file_named() {
    let scratch = scratch();
    assert_prints(scratch.apsc(&["answer.aps", "--emit", "ast"]), "block\n  ECHO\n    number 42\n");
    for stage in ["ast", "ir", "clif", "asm"] {
        let printed = scratch.apsc(&["answer.aps", "--emit", stage]).stdout;
        assert!(printed.contains("42") || printed.contains("0x2a"), "{stage}: {printed}");
        assert_prints(scratch.apsc(&["answer.aps", "--emit", stage, "-o", "stage"]), "");
        assert_eq!(scratch.read("stage"), printed.as_bytes());
    }
}

#[test]
fn run_gives_the_output_and_the_status_of_the_program() {
    let scratch = scratch();
    assert_prints(scratch.shell(r#"PATH= "$APSC" run - < answer.aps"#), "42\n");
    #[cfg(target_os = "linux")]
    assert_prints(scratch.shell(r#"TMPDIR=/missing "$APSC" run answer.aps"#), "42\n");
    scratch.write("fails.aps", "[ ECHO 1;\n  ECHO (div 1 0) ]");
    let run = scratch.apsc(&["run", "fails.aps"]);
    assert_eq!((run.status, &*run.stdout), (Some(3), "1\n"));
    assert_eq!(run.stderr, "fails.aps:2:8: run-time error: division by zero\n");
    assert_eq!(scratch.apsc(&["run", "refused.aps"]).status, Some(1));
}

#[test]
fn a_script_starts_with_its_interpreter() {
    let scratch = scratch();
    scratch.write("text", format!("#!/usr/bin/env -S apsc run\n{ANSWER}"));
    let line = r#"install text script && PATH="$(dirname "$APSC"):$PATH" ./script"#;
    assert_prints(scratch.shell(line), "42\n");
    assert_prints(scratch.shell(r#""$APSC" script -o out && ./out"#), "42\n");
}

#[test]
fn standard_input_is_fun_when_a_semantics_or_that_language_is_chosen() {
    for flags in ["--semantics eager-static", "--language fun"] {
        assert_prints(scratch().shell(&format!(r#"echo '1 + 2' | "$APSC" eval - {flags}"#)), "3\n");
    }
}

#[test]
fn a_source_that_cannot_be_read_is_one_line_and_status_2() {
    let scratch = scratch();
    for command in [&[][..], &["run"], &["eval"], &["check"], &["fmt"], &["derive"]] {
        let with = |file| scratch.apsc(&[command, &[file]].concat());
        assert_one_line_error(
            with("no\n.aps"),
            "cannot read `no\\n.aps`: no such file or directory",
        );
        if !matches!(command, ["check" | "fmt"]) {
            assert_one_line_error(with("."), "cannot read `.`: it is a folder");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_endless_input_is_refused_for_its_size() {
    for line in [r#""$APSC" check /dev/zero"#, r#"yes | "$APSC" check -"#] {
        let run = scratch().shell(&format!("ulimit -v 1000000; {line}"));
        assert!(run.status == Some(1) && run.stderr.contains("8 MiB"), "{run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_cannot_be_written_is_one_line_and_status_2() {
    let scratch = scratch();
    let to = |output| scratch.apsc(&["answer.aps", "-o", output]);
    assert_one_line_error(to("no/out"), "cannot write `no/out`: no such file or directory");
    assert_one_line_error(to("."), "cannot write `.`: it is a folder");
    assert_one_line_error(to("/dev/full"), "cannot write `/dev/full`: no space left on device");
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 2, "a draft was left behind");
}

#[test]
fn no_source_is_overwritten_under_any_name() {
    let scratch = scratch();
    symlink("answer.aps", scratch.path("soft")).unwrap();
    fs::hard_link(scratch.path("answer.aps"), scratch.path("hard")).unwrap();
    let refusal = |name, cause| format!("cannot write `{name}`: {cause}; name another with `-o`");
    for name in ["answer.aps", "./answer.aps", "soft", "hard"] {
        assert_one_line_error(
            scratch.apsc(&["answer.aps", "-o", name]),
            &refusal(name, "it is the source"),
        );
    }
    assert_one_line_error(scratch.apsc(&["hard"]), &refusal("hard", "it is the source"));
    assert_one_line_error(
        scratch.shell(r#""$APSC" - -o hard < hard"#),
        &refusal("hard", "it is the source"),
    );
    let run = scratch.apsc(&["answer.aps", "-o", "refused.aps"]);
    assert_one_line_error(run, &refusal("refused.aps", "it looks like a source"));
    assert_eq!(scratch.read("answer.aps"), ANSWER.as_bytes());
}

#[test]
fn a_failed_compile_leaves_the_old_output() {
    let scratch = scratch();
    scratch.write("out", "old");
    assert_eq!(scratch.apsc(&["refused.aps", "-o", "out"]).status, Some(1));
    let run = scratch.shell(r#"trap '' XFSZ; ulimit -f 1; "$APSC" answer.aps -o out"#);
    assert_one_line_error(run, "cannot write `out`: file too large");
    assert_eq!(scratch.read("out"), b"old");
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 3, "a draft was left behind");
}

#[test]
fn pipes_and_links_are_written_through() {
    let scratch = scratch();
    let line = r#"mkfifo pipe; cat pipe > copy & "$APSC" answer.aps -o pipe || kill $!; wait; "$APSC" answer.aps"#;
    assert_prints(scratch.shell(line), "");
    assert!(fs::metadata(scratch.path("pipe")).unwrap().file_type().is_fifo());
    assert_eq!(scratch.read("copy"), scratch.read("answer"));

    symlink("real", scratch.path("link")).unwrap();
    assert_prints(scratch.shell(r#"umask 027; "$APSC" answer.aps -o link && ./real"#), "42\n");
    assert_eq!(fs::metadata(scratch.path("real")).unwrap().permissions().mode() & 0o777, 0o750);

    scratch.shell(r#"echo first > log; "$APSC" answer.aps --emit ast -o /dev/stdout >> log"#);
    assert!(scratch.read("log").starts_with(b"first\nblock\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn apsc_works_in_a_small_address_space() {
    let line = r#"ulimit -v 200000; "$APSC" eval answer.aps && "$APSC" run answer.aps"#;
    assert_prints(scratch().shell(line), "42\n42\n");
}

#[test]
fn check_goes_through_every_file_and_ends_with_the_gravest_status() {
    let scratch = scratch();
    assert_eq!(scratch.apsc(&["check", "refused.aps", "answer.aps"]).status, Some(1));
    let run = scratch.apsc(&["check", "missing.aps", "refused.aps"]);
    assert!(run.status == Some(2) && run.stderr.contains("refused.aps:1:8"), "{run:?}");
}

#[test]
fn colour_follows_the_flag_and_then_the_environment() {
    let is_coloured = |setting: &str, flags: &str| {
        let line = format!(r#"unset NO_COLOR; {setting} "$APSC" check refused.aps {flags}"#);
        scratch().shell(&line).stderr.contains('\x1b')
    };
    assert!(!is_coloured("CLICOLOR_FORCE=", ""));
    assert!(is_coloured("CLICOLOR_FORCE=1", ""));
    assert!(!is_coloured("CLICOLOR_FORCE=1 NO_COLOR=1", ""));
    assert!(is_coloured("NO_COLOR=1", "--color always"));
    assert!(!is_coloured("CLICOLOR_FORCE=1", "--color never"));
}

#[test]
fn json_stays_out_of_the_output_of_a_program() {
    let scratch = scratch();
    let checked = scratch.apsc(&["check", "refused.aps", "--message-format", "json"]);
    let run = scratch.apsc(&["run", "refused.aps", "--message-format", "json"]);
    assert!(serde_json::from_str::<serde_json::Value>(&checked.stdout).unwrap().is_object());
    assert_eq!((run.stdout, run.stderr), (checked.stderr, checked.stdout));
}

#[test]
fn a_mistaken_command_line_names_its_cause() {
    let scratch = scratch();
    let targets = scratch.apsc(&["targets"]).stdout.trim().replace('\n', ", ");
    assert_eq!(targets.matches("linux").count(), 3);
    for (arguments, cause) in [
        (&["answer.aps", "--target", "vax"][..], &*targets),
        (&["chekc", "answer.aps"], "did you mean `check`?"),
        (&["--level", "aps0", "eval", "answer.aps"], "the subcommand comes first"),
        (&["answer.aps", "refused.aps"], "one file at a time"),
        (&[], "Usage:"),
    ] {
        let run = scratch.apsc(arguments);
        assert!(run.status == Some(2) && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn apsc_describes_itself() {
    let scratch = scratch();
    assert_prints(scratch.apsc(&["--version"]), concat!("apsc ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(scratch.apsc(&["--help"]).stdout.contains("Examples:"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(scratch.apsc(&["completions", shell]).stdout.contains("evaluator"));
    }
    assert!(scratch.apsc(&["man"]).stdout.contains(".TH apsc 1"));
    assert_prints(scratch.apsc(&["man", "man1"]), "");
    assert!(String::from_utf8(scratch.read("man1/apsc-difftest.1")).unwrap().contains("evaluator"));
}

#[test]
fn the_manual_names_every_subcommand_and_flag() {
    let pages = [files("docs", "md"), files("docs/internals", "md")].concat();
    let manual: String = pages.iter().map(|page| fs::read_to_string(page).unwrap()).collect();
    let scratch = scratch();
    let main_help = scratch.apsc(&["--help"]).stdout;
    let listed = main_help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"difftest"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(manual.contains(&format!("apsc {command}")), "`{command}` is not documented");
        let help = scratch.apsc(&[command, "--help"]).stdout + &main_help;
        for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "`{command} {flag}` is not documented");
        }
    }
}
