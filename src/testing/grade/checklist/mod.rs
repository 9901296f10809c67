//! The fixed checks, read from the files in `../checks/`, whose README gives their format.

mod entry;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::LazyLock;

use super::Part;
use super::features::{self, Features};
use crate::front::aps::check::Rule as TypingRule;
use crate::front::{self, Language};
use crate::host::process::{Behaviour, Ending};
use crate::internal::InternalError;
use crate::semantics::eval::{aps, fun};
use crate::settings::{Edition, Level, Settings};
use crate::testing::difftest::report::prints;
use crate::testing::difftest::{Subject, habits, on_one_line};
use crate::text::source::Source;
use entry::Entry;

pub struct Check {
    pub name: &'static str,
    /// As the chosen level and edition call it.
    pub rule: &'static str,
    pub source: Source,
    pub expectation: Expectation,
    pub cause: String,
    /// Whether another edition or reading gives another answer.
    pub is_disputed: bool,
    /// The indices of the checks that it needs, all of which come before it.
    pub needs: Vec<usize>,
    /// Worked out on first use, since a right implementation needs none.
    pub features: LazyLock<Features, Box<dyn FnOnce() -> Features + Send>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expectation {
    Values(Vec<String>),
    /// The program has no value, and this is the one that a wrong evaluator finds.
    ErrorAndNot(String),
    Accepted,
    Refused,
}

macro_rules! files {
    ($folder:literal) => {
        [
            (Level::Aps0, include_str!(concat!("../checks/", $folder, "/aps0.checks"))),
            (Level::Aps1, include_str!(concat!("../checks/", $folder, "/aps1.checks"))),
            (Level::Aps1a, include_str!(concat!("../checks/", $folder, "/aps1a.checks"))),
            (Level::Aps2, include_str!(concat!("../checks/", $folder, "/aps2.checks"))),
            (Level::Aps3, include_str!(concat!("../checks/", $folder, "/aps3.checks"))),
        ]
    };
}

/// The checks for these settings, smallest first, except that none comes before one that it needs.
pub fn select(
    part: Part,
    language: Language,
    settings: Settings,
) -> Result<Vec<Check>, InternalError> {
    let mut entries = entries(part, language, settings.level.unwrap_or(Level::Aps3))?;
    entries.retain(|entry| entry.applies_to(settings));
    if language == Language::Exp {
        entries
            .retain(|entry| front::verdict(&source(entry, language), settings).program.is_some());
    }
    let sizes: Vec<_> = entries.iter().map(|it| language.tokens(&it.program).count()).collect();
    let mut order: Vec<_> = (0..entries.len()).collect();
    order.sort_by_cached_key(|&index| sort_key(index, &entries, &sizes));
    let position = |name: &str| order.iter().position(|&index| entries[index].name == name);
    let check = |entry: &Entry| {
        let source = source(entry, language);
        let text = source.text().to_owned();
        Ok(Check {
            name: entry.name,
            rule: rule_name(entry.rule, part, settings)?,
            features: LazyLock::new(Box::new(move || {
                features::of(&habits::source(&text, language), part, settings)
            })),
            source,
            expectation: Expectation::parse(entry.required("expect")?),
            cause: cause(entry, settings)?,
            is_disputed: entry.get("disputed").is_some()
                || other_editions(entry, settings).is_some(),
            needs: entry.list("needs").filter_map(position).collect(),
        })
    };
    order.iter().map(|&index| check(&entries[index])).collect()
}

fn entries(part: Part, language: Language, level: Level) -> Result<Vec<Entry>, InternalError> {
    let files = match (language, part) {
        (Language::Aps, Part::Evaluator) => files!("evaluation"),
        (Language::Aps, Part::Typer) => files!("typing"),
        _ => return entry::parse(include_str!("../checks/evaluation/fun.checks")),
    };
    let mut entries = Vec::new();
    for (_, text) in files.into_iter().filter(|(first_level, _)| *first_level <= level) {
        entries.extend(entry::parse(text)?);
    }
    Ok(entries)
}

fn source(entry: &Entry, language: Language) -> Source {
    match entry.get("layout") {
        Some(_) => habits::source(&entry.program, language),
        None => habits::source(&on_one_line(&entry.program), language),
    }
}

/// The number of tokens, or else the key of the last check that this one needs and a step more.
fn sort_key(index: usize, all: &[Entry], sizes: &[usize]) -> (usize, usize) {
    let needed =
        all[index].list("needs").filter_map(|name| all.iter().position(|it| it.name == name));
    let after_needs =
        needed.map(|other| sort_key(other, all, sizes)).map(|(size, step)| (size, step + 1));
    after_needs.fold((sizes[index], 0), Ord::max)
}

fn rule_name(in_aps3: &str, part: Part, settings: Settings) -> Result<&'static str, InternalError> {
    let aps3 = Settings::default();
    let name = match (part, in_aps3) {
        // In 2022, the one statement of APS0 is the last, which has the rule END.
        (_, "STATS0")
            if (settings.level, settings.edition) == (Some(Level::Aps0), Some(Edition::Y2022)) =>
        {
            Some("END")
        }
        // Before 2022, `and` and `or` are typed like any other primitive.
        (Part::Typer, "AND" | "OR") if settings.edition != Some(Edition::Y2022) => {
            Some(TypingRule::App.name(settings))
        }
        (Part::Typer, _) => {
            TypingRule::ALL.iter().find(|it| it.name(aps3) == in_aps3).map(|it| it.name(settings))
        }
        (Part::Evaluator, _) => {
            let of_aps = aps::Rule::ALL.iter().find(|it| it.name(aps3) == in_aps3);
            let of_fun = || fun::Rule::ALL.iter().map(|it| it.name()).find(|&name| name == in_aps3);
            of_aps.map(|it| it.name(settings)).or_else(of_fun)
        }
    };
    name.ok_or_else(|| InternalError::new(format!("the checklist names no rule with `{in_aps3}`")))
}

fn cause(entry: &Entry, settings: Settings) -> Result<String, InternalError> {
    if let Some(reason) = entry.get("disputed") {
        return Ok(reason.into());
    }
    let cause = entry.required("cause")?;
    Ok(match other_editions(entry, settings) {
        Some(years) => format!("{cause} It counts only with `--edition` {years}."),
        None => cause.into(),
    })
}

/// The editions that have a check, if only some do and the user has named none.
fn other_editions(entry: &Entry, settings: Settings) -> Option<String> {
    let years: Vec<_> = entry.list("editions").filter(|&year| year != "default").collect();
    (settings.edition.is_none() && !years.is_empty()).then(|| years.join(" or "))
}

impl Expectation {
    fn parse(text: &str) -> Self {
        match (text, text.strip_prefix("an error, not ")) {
            ("accepted", _) => Self::Accepted,
            ("refused", _) => Self::Refused,
            (_, Some(value)) => Self::ErrorAndNot(value.into()),
            _ => Self::Values(habits::integers(text.as_bytes())),
        }
    }

    pub fn is_met_by(&self, subject: &Subject, run: &Behaviour) -> bool {
        match (self, subject) {
            (Self::Values(values), Subject::Evaluator(_, format)) => format.shows(values, run),
            (Self::ErrorAndNot(value), Subject::Evaluator(_, format)) => {
                !matches!(run.ending, Ending::Hang | Ending::Flood)
                    && !format.shows(std::slice::from_ref(value), run)
            }
            (_, Subject::Typer(_, format)) => format.accepts(run) == Some(*self == Self::Accepted),
            _ => false,
        }
    }
}

/// What the command should do, as in "it prints 1".
impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Values(values) => f.write_str(&prints(values, 0)),
            Self::ErrorAndNot(_) => f.write_str("stops with an error"),
            Self::Accepted => f.write_str("accepts it"),
            Self::Refused => f.write_str("refuses it"),
        }
    }
}
