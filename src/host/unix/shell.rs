//! Running a user's command line in `sh`.

use std::path::Path;
use std::process::Command;

use crate::host::process::{Behaviour, Ending};

/// The command that runs `line`, in which `{}` stands for `path`.
pub fn command(line: &str, path: &Path) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &script(line), "sh"]).arg(path);
    shell
}

/// What the shell itself said, if it could not find or start the command.
pub fn complaint(behaviour: &Behaviour) -> Option<String> {
    let is_shell =
        matches!(behaviour.ending, Ending::Exit(126 | 127)) && behaviour.stderr.starts_with(b"sh:");
    let text = String::from_utf8_lossy(&behaviour.stderr);
    is_shell.then(|| text.lines().next().unwrap_or_default().to_owned())
}

/// The path reaches the shell as `$1`, never as text, so that it stays one word inside
/// quotes of either kind or of none.
fn script(line: &str) -> String {
    // A runaway command must not take the machine's memory before its time is up.
    let mut script = String::from("ulimit -d 4194304 2>/dev/null; ulimit -c 0; ");
    let mut quote = None;
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        if character == '{' && characters.next_if_eq(&'}').is_some() {
            script += match quote {
                None => r#""${1}""#,
                Some('"') => "${1}",
                Some(_) => r#"'"${1}"'"#,
            };
            continue;
        }
        script.push(character);
        match (character, quote) {
            ('\\', None | Some('"')) => script.extend(characters.next()),
            ('"' | '\'', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
    }
    script
}
