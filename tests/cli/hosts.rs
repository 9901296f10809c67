//! What must work on every system that apsc runs on. `scripts/check-hosts` runs these under Wine.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use serde_json::json;

use crate::support::{Finished, Scratch, apsc, apsc_path, run, run_with_input};

/// It has all that a shell or a code page could spoil, but for a `%NAME%`. Unlike that of Windows,
/// Wine's `cmd.exe` expands one even in the value of a variable.
const FOLDER: &str = "élève n°1 & 100% $HOME (a;b)";

struct Home {
    scratch: Scratch,
}

impl Home {
    fn new() -> Self {
        let home = Self { scratch: Scratch::new() };
        fs::create_dir_all(home.path("tmp")).unwrap();
        home.write("réponse à tout.aps", "[ ECHO 42 ]\n");
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path(FOLDER).join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn apsc(&self, arguments: &[&str]) -> Finished {
        let mut command = apsc();
        command.envs(["TMPDIR", "TMP"].map(|name| (name, self.path("tmp"))));
        let finished = run(command.args(arguments).current_dir(self.path("")));
        assert_eq!(fs::read_dir(self.path("tmp")).unwrap().count(), 0, "a file was left behind");
        finished
    }
}

#[track_caller]
fn assert_ends(finished: &Finished, status: i32, stdout: &str) {
    assert_eq!((finished.status, &*finished.stdout), (Some(status), stdout), "{}", finished.stderr);
}

#[test]
fn an_executable_is_for_this_machine_and_is_named_as_it_expects() {
    let home = Home::new();
    for command in [&[][..], &["build"]] {
        assert_ends(&home.apsc(&[command, &["réponse à tout.aps"]].concat()), 0, "");
        let executable = home.path(&format!("réponse à tout{EXE_SUFFIX}"));
        assert_ends(&run(&mut Command::new(executable)), 0, "42\n");
    }
}

#[test]
fn run_and_eval_give_the_same_output_report_and_status() {
    let home = Home::new();
    home.write("é.aps", "[ ECHO 1;\r\n  ECHO (div 1 0) ]");
    for command in ["run", "eval"] {
        let finished = home.apsc(&[command, "é.aps"]);
        assert_ends(&finished, 3, "1\n");
        assert_eq!(finished.stderr, "é.aps:2:8: run-time error: division by zero\n");
    }
}

#[test]
fn deep_recursion_works_and_endless_recursion_is_reported() {
    let home = Home::new();
    let sum = "FUN REC sum int [n:int] (if (eq n 0) 0 (sub n (sum (sub n 1))))";
    home.write("deep.aps", &format!("[ {sum}; ECHO (sum 100000); ECHO (sum -1) ]"));
    for command in ["run", "eval"] {
        let finished = home.apsc(&[command, "deep.aps"]);
        assert_ends(&finished, 3, "50000\n");
        assert!(finished.stderr.contains("stack overflow"), "{finished:?}");
    }
}

#[test]
fn check_names_the_file_and_colours_on_request() {
    let home = Home::new();
    home.write("faux é.aps", "[ ECHO true ]");
    let plain = home.apsc(&["check", "faux é.aps"]);
    assert_ends(&plain, 1, "");
    assert!(plain.stderr.contains("faux é.aps:1:8") && !plain.stderr.contains('\x1b'));
    assert!(home.apsc(&["check", "faux é.aps", "--color", "always"]).stderr.contains('\x1b'));
    let missing = home.apsc(&["check", "absent.aps"]).stderr;
    assert_eq!(missing, "error: cannot read `absent.aps`: no such file or directory\n");
}

#[test]
fn the_source_is_not_overwritten_under_another_name() {
    let home = Home::new();
    fs::hard_link(home.path("réponse à tout.aps"), home.path("link")).unwrap();
    assert_ends(&home.apsc(&["réponse à tout.aps", "-o", "link"]), 2, "");
    assert_eq!(home.read("link"), "[ ECHO 42 ]\n");
}

#[test]
fn fmt_rewrites_a_file_under_all_its_names() {
    let home = Home::new();
    home.write("à ranger.aps", "[ECHO        1]\r\n");
    fs::hard_link(home.path("à ranger.aps"), home.path("link")).unwrap();
    assert_ends(&home.apsc(&["fmt", "à ranger.aps"]), 0, "");
    assert_eq!([home.read("à ranger.aps"), home.read("link")], ["[ ECHO 1 ]\r\n"; 2]);
    assert_eq!(fs::read_dir(home.path("")).unwrap().count(), 4, "a copy was left behind");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded() {
    assert_ends(&Home::new().apsc(&["eval", "r*.aps"]), 0, "42\n");
}

#[test]
fn the_language_server_takes_a_drive_letter() {
    let uri = "file:///c%3A/Users/%C3%A9l%C3%A8ve/a%20b.aps";
    let text = "[ CONST answer int 42; ECHO answer ]";
    let document = json!({ "uri": uri, "languageId": "aps", "version": 1, "text": text });
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "initialized", "params": {} }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        json!({ "id": 2, "method": "textDocument/documentSymbol", "params": { "textDocument": { "uri": uri } } }),
        json!({ "id": 3, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ];
    let frames = messages.map(|mut message| {
        message["jsonrpc"] = "2.0".into();
        format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
    });
    let finished = run_with_input(apsc().arg("lsp"), frames.concat().as_bytes());
    assert_eq!(finished.status, Some(0), "{finished:?}");
    assert!(finished.stdout.contains(uri) && finished.stdout.contains("answer"), "{finished:?}");
}

#[test]
fn difftest_runs_compiled_programs() {
    let finished = Home::new().apsc(&["difftest", "--count", "3", "--seed", "1"]);
    assert_eq!(finished.status, Some(0), "{finished:?}");
}

#[test]
fn difftest_gives_a_command_its_program_in_quotes_or_not() {
    for ending in ["{}", "\"{}\"", "-"] {
        let command = format!("\"{}\" eval {ending}", apsc_path().display());
        let finished =
            Home::new().apsc(&["difftest", "réponse à tout.aps", "--evaluator", &command]);
        assert_eq!(finished.status, Some(0), "{finished:?}");
    }
}

#[test]
fn difftest_says_that_a_command_is_missing() {
    let finished = Home::new().apsc(&["difftest", "--evaluator", "no-such-command {}"]);
    assert!(finished.status == Some(2) && finished.stderr.contains("cannot run"), "{finished:?}");
}

#[test]
fn a_time_out_ends_all_that_the_command_started() {
    let home = Home::new();
    let wait = "SET i 0; WHILE (lt i 100) [ SET i (add i 1) ]";
    home.write("endless.aps", &format!("[ VAR i int; WHILE true [ {wait}; ECHO 1000000000 ] ]"));
    // With something left to do afterwards, the shell has to stay as the interpreter's parent.
    let command = format!("\"{}\" eval endless.aps > log && echo {{}}", apsc_path().display());
    let arguments = ["difftest", "réponse à tout.aps", "--timeout", "3", "--evaluator", &command];
    assert_eq!(home.apsc(&arguments).status, Some(1));
    let size_after_a_while = || {
        thread::sleep(Duration::from_millis(700));
        fs::metadata(home.path("log")).unwrap().len()
    };
    assert_eq!(size_after_a_while(), size_after_a_while());
}

#[test]
fn native_code_is_for_this_processor_only() {
    let home = Home::new();
    for cpu in ["baseline", "native"] {
        assert_ends(&home.apsc(&["run", "réponse à tout.aps", "--cpu", cpu]), 0, "42\n");
    }
    let other = if cfg!(target_arch = "x86_64") { "aarch64" } else { "x86_64" };
    let refused = home.apsc(&["réponse à tout.aps", "--cpu", "native", "--target", other]);
    assert!(refused.status == Some(2) && refused.stderr.contains("this machine's processor"));
}
