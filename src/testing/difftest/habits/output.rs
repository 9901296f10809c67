//! Where an evaluator prints the values of a program, and in which order.

use regex_lite::Regex;

use super::{Reading, best, first_lines, pattern, with_any_numbers};
use crate::front::Language;
use crate::host::process::{Behaviour, Ending};

#[derive(Clone, Default)]
pub struct OutputFormat {
    on_standard_error: bool,
    /// The values are in what this matches, or in its first group. Without it they are anywhere.
    pattern: Option<Regex>,
    /// How many integers before and after the values are something else, such as a version.
    skipped: (usize, usize),
    order: Order,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Order {
    #[default]
    AsEchoed,
    /// The rules put each value in front of the earlier ones.
    Reversed,
    LastOnly,
    /// As echoed, with nothing between them.
    Joined,
}

impl OutputFormat {
    /// The values that a run shows, in the order in which they were echoed.
    pub fn values(&self, run: &Behaviour) -> Vec<String> {
        let mut values = match &self.pattern {
            None => integers(self.stream(run)),
            Some(pattern) => {
                let text = String::from_utf8_lossy(self.stream(run));
                let parts = pattern.captures_iter(&text).filter_map(|it| it.get(1).or(it.get(0)));
                parts.flat_map(|part| integers(part.as_str().as_bytes())).collect()
            }
        };
        values.truncate(values.len().saturating_sub(self.skipped.1));
        values.drain(..self.skipped.0.min(values.len()));
        if self.order == Order::Reversed {
            values.reverse();
        }
        values
    }

    /// What [`Self::values`] is for a right run of a program that echoes these.
    pub fn visible(&self, echoed: &[String]) -> Vec<String> {
        match self.order {
            Order::AsEchoed | Order::Reversed => echoed.into(),
            Order::LastOnly => echoed.last().into_iter().cloned().collect(),
            Order::Joined => integers(echoed.concat().as_bytes()),
        }
    }

    /// Whether a run ended by itself and shows these values. Its exit status does not count.
    pub fn shows(&self, echoed: &[String], run: &Behaviour) -> bool {
        let has_no_last_value = self.order == Order::LastOnly && echoed.is_empty();
        matches!(run.ending, Ending::Exit(_))
            && (has_no_last_value || self.values(run) == self.visible(echoed))
    }

    fn stream<'a>(&self, run: &'a Behaviour) -> &'a [u8] {
        if self.on_standard_error { &run.stderr } else { &run.stdout }
    }

    fn notes(&self, has_given_pattern: bool) -> Vec<String> {
        let order = match self.order {
            Order::AsEchoed => None,
            Order::Reversed => Some("prints its values in reverse order".into()),
            Order::LastOnly => Some("prints only the last value, so only that is compared".into()),
            Order::Joined => Some("prints its values with nothing between them".into()),
        };
        let pattern = self.pattern.as_ref().filter(|_| !has_given_pattern);
        let habits = [
            self.on_standard_error.then(|| "prints its values on standard error".into()),
            pattern.map(|it| {
                format!("prints other numbers too, and is read as with `--prints '{it}'`")
            }),
            (self.skipped != (0, 0))
                .then(|| "prints other numbers around its values, which are ignored".into()),
            order,
        ];
        habits
            .into_iter()
            .flatten()
            .map(|habit: String| format!("Your evaluator {habit}."))
            .collect()
    }
}

/// What the probes print. The second value is not in the text of its program, so that a command
/// that prints the program too is understood. The last shows a command that prints its memory.
const ECHOED: [&[&str]; 5] = [&["4217"], &["658"], &["93"], &["11", "22", "33"], &["74"]];

pub fn probes(language: Language) -> Vec<&'static str> {
    match language {
        Language::Aps => vec![
            "[ ECHO 4217 ]",
            "[ ECHO (add 600 58) ]",
            "[ CONST x int 93; CONST y int 5; ECHO x ]",
            "[ ECHO 11; ECHO 22; ECHO 33 ]",
            "[ VAR x int; SET x 70; ECHO (add x 4) ]",
        ],
        Language::Exp | Language::Fun => vec!["4217", "600 + 58", "let x = 5 in 93"],
    }
}

/// Finds the format that reads the most of these runs of [`probes`] correctly.
pub fn learn(runs: &[Behaviour], given: Option<&Regex>) -> (OutputFormat, Reading) {
    let is_right = |format: &OutputFormat, probe: usize| {
        let echoed: Vec<_> = ECHOED[probe].iter().map(|&value| value.into()).collect();
        format.shows(&echoed, &runs[probe])
    };
    let score = |format: &_| (0..runs.len()).filter(|&probe| is_right(format, probe)).count();
    let usual = OutputFormat { pattern: given.cloned(), ..OutputFormat::default() };
    let mut formats = candidates(&runs[0], &usual);
    formats.retain(|format| is_right(format, 0));
    // An evaluator that prints one wrong number has a bug, and not a habit.
    let prints_a_number = String::from_utf8_lossy(&runs[0].stdout).trim().parse::<f64>().is_ok();
    // Other numbers, which come and go with the program, are no bug of the evaluator.
    let hides_values = |format: &_| {
        let is_hidden = |probe: usize| {
            let all = integers(&[&runs[probe].stdout[..], b" ", &runs[probe].stderr].concat());
            !is_right(format, probe) && all.iter().any(|value| value == ECHOED[probe][0])
        };
        runs.len() > 2 && is_hidden(1) && is_hidden(2)
    };
    match best(formats, score) {
        Some(format) if hides_values(&format) => (
            format,
            Err(
                "It prints its values among other numbers. Add `--prints PATTERN` to say where they are, or print them on lines of their own with a word in front.",
            ),
        ),
        Some(format) => {
            let notes = format.notes(given.is_some());
            (format, Ok(notes))
        }
        None if prints_a_number && given.is_none() => (usual, Ok(Vec::new())),
        None => (
            usual,
            Err(
                "It does not print the value of the smallest program. Try the command by hand, with `{}` for the path of the program. If the value is there among other text, add `--prints PATTERN`.",
            ),
        ),
    }
}

/// The formats that the first run suggests, from the most usual to the least.
fn candidates(first: &Behaviour, usual: &OutputFormat) -> Vec<OutputFormat> {
    let value = ECHOED[0][0];
    let mut formats = Vec::new();
    for on_standard_error in [false, true] {
        let plain = OutputFormat { on_standard_error, ..usual.clone() };
        formats.push(plain.clone());
        if usual.pattern.is_some() || first.ending == Ending::Flood {
            continue;
        }
        // A command that prints the program too prints the value after it.
        let text = String::from_utf8_lossy(plain.stream(first));
        let from_the_end = text.lines().rev().take(200).collect::<Vec<_>>().join("\n");
        let patterns = first_lines(&from_the_end).flat_map(|line| line_patterns(line, value));
        formats.extend(patterns.map(|it| OutputFormat { pattern: Some(it), ..plain.clone() }));
        let all = plain.values(first);
        if let Some(at) = all.iter().rposition(|integer| integer == value) {
            formats.push(OutputFormat { skipped: (at, all.len() - at - 1), ..plain });
        }
    }
    let orders = [Order::AsEchoed, Order::Reversed, Order::LastOnly, Order::Joined];
    let in_every_order =
        |format: OutputFormat| orders.map(|order| OutputFormat { order, ..format.clone() });
    formats.into_iter().flat_map(in_every_order).collect()
}

/// The patterns for lines like this one, with any values in the place of `value`. The second lets
/// words come between them, as in `InZ(1) :: InZ(2)`.
fn line_patterns(line: &str, value: &str) -> Vec<Regex> {
    let Some((before, after)) = line.rsplit_once(value) else { return Vec::new() };
    let after = after.trim_start_matches(|c: char| !c.is_alphabetic());
    let [before, after] = [before, after].map(with_any_numbers);
    let patterns = [r"[^A-Za-z\r\n]*", ".*"].map(|values| format!("^{before}({values}){after}$"));
    patterns.iter().filter_map(|text| pattern(text).ok()).collect()
}

/// The integers in a text, whatever separates them. A `-` just after a digit is a separator.
/// SML writes `~` for a minus sign.
pub fn integers(output: &[u8]) -> Vec<String> {
    let mut integers = Vec::new();
    let mut has_minus = false;
    for run in output.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        if !run[0].is_ascii_digit() {
            has_minus = run.ends_with(b"~")
                || run.ends_with(b"-") && (run.len() > 1 || integers.is_empty());
            continue;
        }
        integers.push(match String::from_utf8_lossy(run).trim_start_matches('0') {
            "" => "0".into(),
            digits => format!("{}{digits}", if has_minus { "-" } else { "" }),
        });
    }
    integers
}
