//! Nothing is lost, however apsc is started: with a closed output, or with too little room.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use crate::support::Scratch;

#[test]
fn a_closed_output_is_an_error_for_every_command() {
    let scratch = Scratch::new();
    scratch.write("p.aps", "[ECHO 1]");
    let commands = [
        "run p.aps",
        "eval p.aps",
        "derive p.aps",
        "p.aps --emit ir",
        "fmt - < p.aps",
        "repl < p.aps",
    ];
    for command in commands.into_iter().chain(["explain E0201", "targets", "version", "--help"]) {
        let finished = scratch.shell(&format!(r#""$APSC" {command} >&-"#));
        assert_eq!(finished.status, Some(2), "{command}: {finished:?}");
        assert!(finished.stderr.contains("cannot write the output"), "{command}: {finished:?}");
        let discarded = scratch.shell(&format!(r#""$APSC" {command} 1<> /dev/null"#));
        assert_eq!(discarded.status, Some(0), "{command}: {discarded:?}");
    }
    assert_eq!(scratch.shell(r#""$APSC" check p.aps >&-"#).status, Some(0));
}

#[test]
fn a_closed_pipe_ends_every_way_of_running_quietly() {
    let scratch = Scratch::new();
    scratch.write("p.aps", "[ WHILE true [ ECHO 1 ] ]");
    scratch.apsc(&["p.aps"]);
    for command in ["./p", r#""$APSC" run p.aps"#, r#""$APSC" eval p.aps"#] {
        let finished = scratch.shell(&format!("{{ {command}; echo $? >&2; }} | head -n 1"));
        assert_eq!((&*finished.stdout, &*finished.stderr), ("1\n", "0\n"), "{command}");
    }
}

#[test]
fn running_out_of_memory_is_a_sentence_and_status_2() {
    let scratch = Scratch::new();
    let text = format!("[ {} ECHO 0 ]", "ECHO(f 1 1 1 1);".repeat(500_000));
    scratch.write("large.aps", &text);
    for command in ["", "run", "eval", "check", "fmt", "derive"] {
        let finished = scratch.shell(&format!(r#"ulimit -v 100000; "$APSC" {command} large.aps"#));
        let expected = (Some(2), "error: apsc has run out of memory\n");
        assert_eq!((finished.status, &*finished.stderr), expected, "{command}");
    }
    assert_eq!(scratch.read("large.aps"), text.as_bytes());
}

#[test]
fn no_limit_on_memory_is_too_low_for_a_sentence() {
    let scratch = Scratch::new();
    let run = |limit| scratch.shell(&format!(r#"ulimit -v {limit}; "$APSC" eval --expr 1"#));
    // Under the lowest limits, the system cannot even load apsc.
    let limits = (8000..200_000).step_by(1000);
    let runs = limits.map(run).skip_while(|finished| !finished.stderr.contains("out of memory"));
    let statuses: Vec<_> = runs.map(|it| it.status).take_while(|&it| it != Some(0)).collect();
    assert!(statuses.len() > 2 && statuses.iter().all(|&it| it == Some(2)), "{statuses:?}");
}

#[test]
fn the_repl_outlives_an_entry_that_fills_the_memory() {
    let scratch = Scratch::new();
    let chain = "FUN REC f int [g:(int -> int)] (f [x:int] (g x))";
    scratch.write("entries", format!("CONST k int 7\n{chain}\n(f [x:int] x)\n(len (alloc k))"));
    let finished = scratch.shell(r#"ulimit -v 200000; "$APSC" repl < entries"#);
    assert!(finished.stderr.starts_with("<entry 3>: run-time error: out of memory"));
    assert!(finished.stdout.ends_with("\n7 : int\n"), "{finished:?}");
}

#[test]
fn a_rewritten_file_keeps_its_owner_and_its_permissions() {
    let scratch = Scratch::new();
    let path = scratch.write("p.aps", "[ECHO 1]");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o604)).unwrap();
    // Only root may give a file away. For anyone else, the owner to keep is themselves.
    let _ = chown(&path, Some(1234), Some(4321));
    let identity = || fs::metadata(&path).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = identity();
    assert_eq!(scratch.apsc(&["fmt", "p.aps"]).status, Some(0));
    assert_eq!((identity(), scratch.read("p.aps")), (before, b"[ ECHO 1 ]\n".into()));
}

#[test]
fn a_rewrite_that_fails_leaves_the_old_text() {
    // The old text fits in one block of 512 bytes, and the new one does not.
    let text = format!("[{}ECHO 0]", "ECHO 1;".repeat(70));
    for setup in ["true", "ln p.aps link"] {
        let scratch = Scratch::new();
        scratch.write("p.aps", &text);
        let finished = scratch.shell(&format!(r#"{setup}; ulimit -f 1; "$APSC" fmt p.aps"#));
        assert_eq!(finished.stderr, "error: cannot write `p.aps`: file too large\n");
        assert_eq!((finished.status, scratch.read("p.aps")), (Some(2), text.clone().into()));
        assert!(!scratch.shell("ls -a").stdout.contains(".apsc"), "a copy was left behind");
    }
}
