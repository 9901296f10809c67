//! A difference, in words.

use std::fmt::Write;

use super::habits::{VerdictFormat, integers};
use super::subject::Subject;
use super::trial::{Difference, Expected};
use crate::front::Language;
use crate::host::process::{Behaviour, Ending};
use crate::settings::{Edition, Level};
use crate::testing::constructs::{self, Construct};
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
        if matches!(self.subject, Subject::Compiler { .. }) {
            flags.extend(self.stress.collector.then(|| "--gc-stress".into()));
            flags.extend(self.stress.limits.then(|| "--stress-limits".into()));
        }
        if flags.is_empty() { String::new() } else { format!(", with `{}`", flags.join(" ")) }
    }
}

/// The program, both results, and what else could explain them.
pub fn describe(difference: &Difference, colour: bool) -> String {
    let Difference { source, subject, found, .. } = difference;
    let program = indented(source.text().as_bytes(), "    ", PROGRAM_LINES);
    let results = match (&difference.expected, subject) {
        (Expected::Run(expected), Subject::Evaluator(_, format)) => {
            let (right, wrong) = (integers(&expected.stdout), format.values(found));
            let skipped = values_to_skip(&right, &wrong);
            // The values are shown already, and only other text is worth showing again.
            let is_plain = found.stdout.iter().all(|byte| b"-0123456789 \r\n".contains(byte));
            let stdout = if is_plain { Vec::new() } else { found.stdout.clone() };
            format!(
                "interpreter: {}; {}\n{}: {}; {}\n{}",
                prints(&right, skipped),
                ending(expected),
                subject.name(),
                if wrong.is_empty() && !is_plain {
                    "prints no value".into()
                } else {
                    prints(&wrong, skipped)
                },
                ending(found),
                streams(&Behaviour { stdout, ..found.clone() }, "    "),
            )
        }
        (Expected::Run(expected), _) => {
            let skipped = values_to_skip(&lines(&expected.stdout), &lines(&found.stdout));
            let [expected, found] = [expected, found].map(|run| {
                let report = indented(&run.stderr, "    ", MESSAGE_LINES);
                format!("{}; {}\n{report}", prints(&lines(&run.stdout), skipped), ending(run))
            });
            format!("interpreter: {expected}{}: {found}", subject.name())
        }
        (Expected::Typing(typing), _) => {
            let expected = match typing {
                Typing::WellTyped => "apsc: accepts it\n".into(),
                Typing::BreaksOneRule(error) | Typing::Refused(error) => {
                    let lines = error.render(source, colour);
                    let lines = lines.trim_end().lines().map(|line| format!("    {line}\n"));
                    format!("apsc: refuses it\n{}", lines.collect::<String>())
                }
            };
            let (name, shown) = (subject.name(), streams(found, "    "));
            format!("{expected}{name}: {}\n{shown}", answer(subject, found))
        }
    };
    let notes: String = notes(difference).iter().map(|note| format!("\nnote: {note}\n")).collect();
    format!("{program}\n{results}{notes}")
}

/// The reasons for which somebody's implementation may be right all the same.
fn notes(difference: &Difference) -> Vec<&'static str> {
    let Difference { source, settings, subject, found, .. } = difference;
    if subject.command().is_none() {
        return Vec::new();
    }
    let is_evaluator = matches!(subject, Subject::Evaluator(..));
    let note = |construct| match (construct, settings.edition) {
        (Construct::ShortCircuit, Some(Edition::Y2019)) if is_evaluator => Some(
            "in the 2019 edition, `and` and `or` evaluate both operands. If yours skip the second, name a later `--edition`, or add `--without short-circuit`.",
        ),
        (Construct::ShortCircuit, _) if is_evaluator => Some(
            "here `and` or `or` skips its second operand, but the 2019 edition evaluates both. If you follow it, add `--edition 2019`, or `--without short-circuit`.",
        ),
        (Construct::Vset, None) => Some(
            "only the 2022 edition has `vset`. If you follow another, add `--edition YEAR`, or `--without vset`.",
        ),
        (Construct::ProcedureValues, None) => Some(
            "only the 2022 edition has `void` in types. If you follow another, add `--edition YEAR`, or `--without procedure-values`.",
        ),
        (Construct::Sequences, None) if settings.level == Some(Level::Aps0) => Some(
            "only the 2019 edition has several `ECHO`s in APS0. If you follow another, add `--edition YEAR`.",
        ),
        _ => None,
    };
    let mut notes: Vec<_> =
        constructs::used_by(source, *settings).into_iter().filter_map(note).collect();
    let says_something = !found.stdout.is_empty() || !found.stderr.is_empty();
    if matches!(subject, Subject::Typer(_, VerdictFormat::ExitStatus))
        && found.ending == Ending::Exit(0)
        && says_something
    {
        notes.push("exit status 0 is read as \"accepted\". If your checker gives its verdict in words, add `--accepts PATTERN` or `--refuses PATTERN`.");
    }
    notes
}

/// What a run of somebody's command is taken to say, and how it ended.
pub fn answer(subject: &Subject, found: &Behaviour) -> String {
    let says = match subject {
        Subject::Typer(_, format) => match format.accepts(found) {
            Some(true) => "accepts it".into(),
            Some(false) => "refuses it".into(),
            None => "gives no answer".into(),
        },
        Subject::Evaluator(_, format) => match format.values(found) {
            values if values.is_empty() => "prints no value".into(),
            values => prints(&values, 0),
        },
        Subject::Compiler { .. } => prints(&lines(&found.stdout), 0),
    };
    format!("{says}; {}", ending(found))
}

/// Long outputs are shown from a little before their first difference.
fn values_to_skip(right: &[String], wrong: &[String]) -> usize {
    let same = right.iter().zip(wrong).take_while(|(one, other)| one == other).count();
    same.saturating_sub(VALUES_AROUND)
}

pub fn prints(values: &[String], skipped: usize) -> String {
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
    text
}

pub fn ending(behaviour: &Behaviour) -> String {
    match behaviour.ending {
        Ending::Exit(status) => format!("exit status {status}"),
        Ending::Signal(signal) => format!("killed by signal {signal}"),
        Ending::Hang => "hangs, and was stopped".into(),
        Ending::Flood => "floods its output, and was stopped".into(),
        Ending::NotCompiled => "the compiler failed".into(),
    }
}

/// What a command really wrote, each stream under its name.
pub fn streams(run: &Behaviour, margin: &str) -> String {
    let named = [("standard output", &run.stdout), ("standard error", &run.stderr)];
    let written = named.into_iter().filter(|(_, text)| !text.is_empty());
    let inner = format!("{margin}    ");
    written
        .map(|(name, text)| format!("{margin}{name}:\n{}", indented(text, &inner, MESSAGE_LINES)))
        .collect()
}

/// The start of what a command wrote on a stream, safe to show.
pub fn excerpt(text: &[u8]) -> String {
    indented(text, "", MESSAGE_LINES)
}

fn lines(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output).lines().map(str::to_owned).collect()
}

/// A long text loses its middle, since a stack trace may end with its cause.
fn indented(text: &[u8], margin: &str, max_lines: usize) -> String {
    let text = String::from_utf8_lossy(text);
    let mut lines: Vec<_> = text.lines().collect();
    if lines.len() > max_lines {
        lines.splice(max_lines * 3 / 4..lines.len() - max_lines / 4, ["..."]);
    }
    lines.into_iter().map(|line| format!("{margin}{}\n", printable(line))).collect()
}

/// A subject may write anything, but it must not fill or drive the terminal.
fn printable(line: &str) -> String {
    const MAX_CHARACTERS: usize = 300;
    let mut characters =
        line.chars().map(|c| if c.is_control() && c != '\t' { '\u{fffd}' } else { c });
    let shown: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    shown + if characters.next().is_some() { "..." } else { "" }
}
