//! Running a user's command line in `cmd.exe`.

use std::env;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::Command;

use crate::host::process::{Behaviour, Ending};

/// The path reaches the shell in this variable, never as text, so that a `%` or a `&` in it has no
/// effect.
const PATH_VARIABLE: &str = "APSC_PROGRAM";

/// The command that runs `line`, in which `{}` stands for `path`.
pub fn command(line: &str, path: &Path) -> Command {
    let mut shell = Command::new(env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    // `/D` skips the user's start-up commands. `/S` takes off the outer quotes and no others.
    shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{}\"", script(line)));
    shell.env(PATH_VARIABLE, path);
    shell
}

/// What the shell itself said, if it could not find the command.
pub fn complaint(behaviour: &Behaviour) -> Option<String> {
    const NOT_FOUND: Ending = Ending::Exit(9009);
    let text = String::from_utf8_lossy(&behaviour.stderr);
    // Windows often gives status 1 in its place. In most languages, the two lines of the message
    // then open with the command's name in single quotes.
    let is_shell = behaviour.ending == NOT_FOUND
        || behaviour.ending == Ending::Exit(1)
            && behaviour.stdout.is_empty()
            && text.starts_with('\'')
            && text.lines().count() == 2;
    is_shell.then(|| text.lines().collect::<Vec<_>>().join(" "))
}

/// Puts the path in double quotes, unless the user has done so.
fn script(line: &str) -> String {
    let mut pieces = line.split("{}");
    let mut script = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let quote = if script.matches('"').count().is_multiple_of(2) { "\"" } else { "" };
        script += &format!("{quote}%{PATH_VARIABLE}%{quote}{piece}");
    }
    script
}
