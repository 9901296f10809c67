//! `apsc repl` in a real terminal, which tmux provides.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use crate::support::{APSC, Scratch, has_tool, run};

/// A tmux server of its own, whose one window runs the REPL twice in a row.
struct Terminal(Scratch, tempfile::TempDir);

impl Terminal {
    fn open() -> Option<Self> {
        // The path of a socket must be short.
        let terminal =
            has_tool("tmux").then(|| Self(Scratch::new(), tempfile::tempdir().unwrap()))?;
        let line =
            r#"trap : INT; for n in 1 2; do "$APSC" repl; echo "end $n: $?"; done; sleep 60"#;
        terminal.tmux(&["new-session", "-d", "-x", "100", "-y", "100", "sh", "-c", line]);
        terminal.wait_for("aps>");
        Some(terminal)
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("tmux");
        command.args(["-f", "/dev/null", "-S"]).arg(self.1.path().join("socket")).args(arguments);
        command.env("APSC", APSC).env("XDG_STATE_HOME", self.0.folder());
        run(command.current_dir(self.0.folder())).stdout
    }

    /// Presses keys, named as tmux names them, and waits until the screen ends with that text.
    #[track_caller]
    fn press(&self, keys: &[&str], end: &str) {
        self.tmux(&[&["send-keys"], keys].concat());
        self.wait_for(end);
    }

    #[track_caller]
    fn wait_for(&self, end: &str) {
        let start = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if screen.trim_end().ends_with(end) {
                return;
            }
            assert!(start.elapsed().as_secs() < 30, "it does not end in {end:?}:\n{screen}");
            thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn ctrl_c_stops_an_entry_and_loses_nothing() {
    let Some(terminal) = Terminal::open() else { return };
    terminal.press(&["VAR x int", "Enter"], "x : int = 0\naps>");
    terminal.press(&["SET x 7; ECHO 111; WHILE true [ SET x x ]", "Enter"], "\n111");
    terminal.press(&["C-c"], "interrupted\naps>");
    terminal.press(&["(add 1", "Enter"], "(add 1\n...");
    terminal.press(&["C-c"], "...\naps>");
    terminal.press(&["x", "Enter"], "7 : int\naps>");
    terminal.press(&["C-d"], "for help.\naps>");
    assert!(terminal.tmux(&["capture-pane", "-p"]).contains("end 1: 0"));
}

#[test]
fn tab_completes_names_commands_and_files() {
    let Some(terminal) = Terminal::open() else { return };
    terminal.0.write("my library.aps", "CONST answer int 42");
    terminal.press(&[":lo", "Tab"], "aps> :load");
    terminal.press(&[" my", "Tab"], "aps> :load my library.aps");
    terminal.press(&["Enter"], "answer : int = 42\naps>");
    terminal.press(&["EC", "Tab", " (mu", "Tab", " 2 ans", "Tab"], "aps> ECHO (mul 2 answer");
    terminal.press(&[")", "Enter"], "\n84\naps>");
}

#[test]
fn the_history_keeps_whole_entries_from_one_session_to_the_next() {
    let Some(terminal) = Terminal::open() else { return };
    terminal.press(&["(mul 6", "Enter"], "...");
    terminal.press(&["7)", "Enter"], "42 : int\naps>");
    terminal.press(&["C-d"], "for help.\naps>");
    terminal.press(&["Up"], "aps> (mul 6\n7)");
    terminal.press(&["Enter"], "42 : int\naps>");
    terminal.press(&[":quit", "Enter"], "end 2: 0");
}

#[test]
fn a_pasted_text_may_hold_several_entries() {
    let Some(terminal) = Terminal::open() else { return };
    terminal.tmux(&["set-buffer", "CONST a int\n  20\n(add a 1)"]);
    terminal.tmux(&["paste-buffer", "-p"]);
    terminal.press(&["Enter"], "a : int = 20\n21 : int\naps>");
}
