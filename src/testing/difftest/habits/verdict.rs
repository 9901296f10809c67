//! How a type checker says that it accepts or refuses a program.

use regex_lite::Regex;

use super::{Reading, best, first_lines, pattern, with_any_numbers};
use crate::host::process::{Behaviour, Ending};

#[derive(Clone)]
pub enum VerdictFormat {
    ExitStatus,
    AcceptsIf(Regex),
    RefusesIf(Regex),
}

impl VerdictFormat {
    /// `None` if the checker gave no answer.
    pub fn accepts(&self, run: &Behaviour) -> Option<bool> {
        let Ending::Exit(status) = run.ending else { return None };
        let says = |pattern: &Regex| {
            let streams = [&run.stdout, &run.stderr];
            streams.iter().any(|stream| pattern.is_match(&String::from_utf8_lossy(stream)))
        };
        Some(match self {
            Self::ExitStatus => status == 0,
            Self::AcceptsIf(pattern) => says(pattern),
            Self::RefusesIf(pattern) => !says(pattern),
        })
    }

    fn note(&self) -> Option<String> {
        let flag = match self {
            Self::ExitStatus => return None,
            Self::AcceptsIf(pattern) => format!("`--accepts '{pattern}'`"),
            Self::RefusesIf(pattern) => {
                format!("`--refuses '{pattern}'`, the opposite of `--accepts`")
            }
        };
        Some(format!("Your checker gives its verdict in words, and is read as with {flag}."))
    }
}

const WELL_TYPED: [&str; 4] =
    ["[ ECHO 1 ]", "[ ECHO (add 1 2) ]", "[ ECHO (if true 1 2) ]", "[ CONST x int 1; ECHO x ]"];

/// Each breaks another rule, so that a checker with bugs still refuses some.
const ILL_TYPED: [&str; 6] = [
    "[ ECHO true ]",
    "[ ECHO x ]",
    "[ ECHO (if 1 1 2) ]",
    "[ ECHO (add true 2) ]",
    "[ CONST x int true; ECHO 1 ]",
    "[ CONST x int 1; ECHO (x 2) ]",
];

pub fn probes() -> Vec<&'static str> {
    [&WELL_TYPED[..], &ILL_TYPED].concat()
}

/// Finds the format that reads the most of these runs of [`probes`] correctly.
pub fn learn(runs: &[Behaviour], given: Option<&VerdictFormat>) -> (VerdictFormat, Reading) {
    let (good, bad) = runs.split_at(runs.len().min(WELL_TYPED.len()));
    let count = |format: &VerdictFormat, runs: &[Behaviour], verdict| {
        runs.iter().filter(|run| format.accepts(run) == Some(verdict)).count()
    };
    let score = |format: &_| count(format, good, true) + count(format, bad, false);
    let gives_both = |format: &_| count(format, good, true) > 0 && count(format, bad, false) > 0;
    if let Some(given) = given {
        let advice = "The pattern gives the same verdict on programs that are well typed and on programs that are not. Correct the value of `--accepts` or `--refuses`.";
        return (given.clone(), if gives_both(given) { Ok(Vec::new()) } else { Err(advice) });
    }
    let mut formats = patterns_in(good).map(VerdictFormat::AcceptsIf).collect::<Vec<_>>();
    formats.extend(patterns_in(bad).map(VerdictFormat::RefusesIf));
    // Some text or other is sure to be in one output alone, and that is no verdict.
    formats.retain(|format| count(format, good, true) >= 2 && score(format) >= good.len() + 2);
    formats.insert(0, VerdictFormat::ExitStatus);
    formats.retain(gives_both);
    match best(formats, score) {
        Some(format) => {
            let notes = Vec::from_iter(format.note());
            (format, Ok(notes))
        }
        None => (
            VerdictFormat::ExitStatus,
            Err(
                "Neither its exit status nor its words tell the programs that are well typed from those that are not. Try the command by hand, with `{}` for the path of the program. If it prints a verdict, add `--accepts PATTERN` or `--refuses PATTERN`.",
            ),
        ),
    }
}

/// Patterns for what some runs say: whole lines, then the words at an end of a line, then any word.
fn patterns_in(runs: &[Behaviour]) -> impl Iterator<Item = Regex> {
    let ended = runs.iter().filter(|run| matches!(run.ending, Ending::Exit(_)));
    let streams = ended.flat_map(|run| [&run.stdout, &run.stderr]);
    let texts: Vec<_> = streams.map(|stream| String::from_utf8_lossy(stream)).collect();
    let mut kinds: [Vec<String>; 3] = Default::default();
    for line in texts.iter().flat_map(|text| first_lines(text)) {
        let words = line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        // A verdict may be a number, so the line is tried as it is too.
        kinds[0]
            .extend([with_any_numbers(line), regex_lite::escape(line)].map(|it| format!("^{it}$")));
        kinds[1].extend(words.first().map(|word| format!(r"^\W*{word}\b")));
        kinds[1].extend(words.last().map(|word| format!(r"\b{word}\W*$")));
        let is_from_program = |word: &str| probes().iter().any(|probe| probe.contains(word));
        let own_words = words.iter().filter(|word| !is_from_program(word));
        kinds[2].extend(own_words.map(|word| format!(r"\b{word}\b")));
    }
    let mut seen = std::collections::HashSet::new();
    let distinct = kinds.into_iter().flatten().filter(move |text| seen.insert(text.clone()));
    distinct.filter_map(|text| pattern(&text).ok())
}
