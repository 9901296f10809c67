//! A difference, in words.

use std::fmt::Write;

use super::subject::Subject;
use super::trial::{Difference, Expected, integers};
use crate::front::Language;
use crate::host::process::{Behaviour, Ending};
use crate::testing::reference::Typing;

/// The most lines of a program, and then of a message, that are shown.
const PROGRAM_LINES: usize = 200;
const MESSAGE_LINES: usize = 16;
/// How many values are shown before the first that differs, and from it on.
const VALUES_AROUND: usize = 8;

impl Difference {
    /// The flags under which it shows, as the end of a sentence.
    pub fn conditions(&self) -> String {
        let mut flags = Vec::new();
        if Language::of(&self.source) != Language::Aps {
            flags.push(format!("--semantics {}", self.settings.semantics));
        }
        if self.stress_collector && matches!(self.subject, Subject::Compiler { .. }) {
            flags.push("--gc-stress".into());
        }
        if flags.is_empty() { String::new() } else { format!(", with `{}`", flags.join(" ")) }
    }
}

/// The program and both results.
pub fn describe(difference: &Difference, colour: bool) -> String {
    let Difference { source, subject, found, .. } = difference;
    let program = indented(source.text().as_bytes(), PROGRAM_LINES);
    let (expected, found) = match (&difference.expected, subject) {
        (Expected::Run(expected), _) => {
            let read = if matches!(subject, Subject::Compiler { .. }) { lines } else { integers };
            let (right, wrong) = (read(&expected.stdout), read(&found.stdout));
            let same = right.iter().zip(&wrong).take_while(|(one, other)| one == other).count();
            let skipped = same.saturating_sub(VALUES_AROUND);
            (
                format!("interpreter: {}", run(expected, &right, skipped)),
                run(found, &wrong, skipped),
            )
        }
        (Expected::Typing(typing), subject) => {
            let expected = match typing {
                Typing::WellTyped => "apsc: accepts it\n".into(),
                Typing::BreaksOneRule(error) | Typing::Refused(error) => {
                    let lines = error.render(source, colour);
                    let lines = lines.trim_end().lines().map(|line| format!("    {line}\n"));
                    format!("apsc: refuses it\n{}", lines.collect::<String>())
                }
            };
            (expected, answer(subject, found))
        }
    };
    format!("{program}\n{expected}{}: {found}", subject.name())
}

fn run(behaviour: &Behaviour, values: &[String], skipped: usize) -> String {
    let mut text = String::from(if values.is_empty() { "prints nothing" } else { "prints" });
    if skipped > 0 {
        text += &format!(" {skipped} values, then");
    }
    let mut rest = values.iter().skip(skipped);
    for value in rest.by_ref().take(2 * VALUES_AROUND) {
        let _ = write!(text, " {}", printable(value));
    }
    if rest.len() > 0 {
        text += &format!(" and {} more", rest.len());
    }
    format!("{text}; {}\n{}", ending(behaviour), indented(&behaviour.stderr, MESSAGE_LINES))
}

fn answer(subject: &Subject, found: &Behaviour) -> String {
    let verdict = match subject {
        Subject::Typer(_, verdict) => verdict.accepts(found),
        _ => None,
    };
    let verdict = verdict
        .map_or("gives no answer", |accepts| if accepts { "accepts it" } else { "refuses it" });
    let [stdout, stderr] = [&found.stdout, &found.stderr].map(|text| indented(text, MESSAGE_LINES));
    format!("{verdict}; {}\n{stdout}{stderr}", ending(found))
}

fn ending(behaviour: &Behaviour) -> String {
    match behaviour.ending {
        Ending::Exit(status) => format!("exit status {status}"),
        Ending::Signal(signal) => format!("killed by signal {signal}"),
        Ending::Hang => "hangs, and was stopped after `--timeout`".into(),
        Ending::Flood => "floods its output, and was stopped".into(),
        Ending::NotCompiled => "the compiler failed".into(),
    }
}

fn lines(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output).lines().map(str::to_owned).collect()
}

fn indented(text: &[u8], max_lines: usize) -> String {
    let text = String::from_utf8_lossy(text);
    let mut lines = text.lines();
    let shown = lines.by_ref().take(max_lines).map(|line| format!("    {}\n", printable(line)));
    shown.collect::<String>() + if lines.next().is_some() { "    ...\n" } else { "" }
}

/// A subject may write anything, but it must not fill or drive the terminal.
fn printable(line: &str) -> String {
    const MAX_CHARACTERS: usize = 300;
    let mut characters =
        line.chars().map(|c| if c.is_control() && c != '\t' { '\u{fffd}' } else { c });
    let shown: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    shown + if characters.next().is_some() { "..." } else { "" }
}
