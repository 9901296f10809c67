//! That the checklist agrees with apsc, at every level and edition, and leaves no rule out.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::collections::BTreeSet;

use clap::ValueEnum;

use super::*;
use crate::host::guard::on_large_stack;
use crate::semantics::derive::rules_applied;
use crate::settings::Semantics;
use crate::testing::constructs::{self, Construct};
use crate::testing::generate::{Dialect, Programs};
use crate::testing::grade::features::Feature;
use crate::testing::reference::{self, Typing};

fn every_course() -> impl Iterator<Item = Settings> {
    let editions = || Edition::value_variants().iter().copied().map(Some).chain([None]);
    Level::value_variants().iter().flat_map(move |&level| {
        editions().map(move |edition| Settings {
            level: Some(level),
            edition,
            ..Settings::default()
        })
    })
}

fn every_list() -> impl Iterator<Item = (Part, Language, Settings)> {
    let of_aps = every_course()
        .flat_map(|it| [Part::Evaluator, Part::Typer].map(|part| (part, Language::Aps, it)));
    let of_fun = Semantics::ALL.into_iter().flat_map(|semantics| {
        let settings = Settings { semantics, ..Settings::default() };
        [Language::Exp, Language::Fun].map(|language| (Part::Evaluator, language, settings))
    });
    of_aps.chain(of_fun)
}

/// What apsc does with a check, and the rules that it applies or finds broken.
fn apsc_on(check: &Check, part: Part, settings: Settings) -> (String, BTreeSet<&'static str>) {
    let applied = rules_applied(&check.source, settings, part == Part::Typer);
    let error = match reference::typing(&check.source, settings) {
        Typing::BreaksOneRule(error) | Typing::Refused(error) => error,
        Typing::WellTyped if part == Part::Typer => return ("accepts it".into(), applied),
        Typing::WellTyped => {
            let program = front::analyse(&check.source, settings).program.unwrap();
            let limits = reference::limits(10_000, true);
            return match reference::interpret(&check.source, &program, settings, limits) {
                Ok((run, _)) => (prints(&habits::integers(&run.stdout), 0), applied),
                Err("it ends in a run-time error") => ("stops with an error".into(), applied),
                Err(reason) => (reason.into(), applied),
            };
        }
    };
    // Only a typing rule may refuse a check, and not the grammar, the level or the edition.
    (
        error.rule.map_or(error.message.into(), |_| "refuses it".into()),
        error.rule.into_iter().collect(),
    )
}

#[test]
fn apsc_gives_every_expected_answer_by_the_rule_that_is_named() {
    let mut mistakes = std::collections::BTreeMap::new();
    for (part, language, settings) in every_list() {
        for check in select(part, language, settings).unwrap() {
            let (answer, rules) = apsc_on(&check, part, settings);
            if answer != check.expectation.to_string() || !rules.contains(check.rule) {
                let Settings { level, edition, semantics, .. } = settings;
                let mistake = format!(
                    "{level:?} {edition:?} {semantics}: {answer} by {rules:?}, not {}",
                    check.rule
                );
                mistakes.entry(part.qualify(check.name)).or_insert(mistake);
            }
        }
    }
    assert!(mistakes.is_empty(), "{mistakes:#?}");
}

/// A list has a check under the name of every rule that it, or a generated program, applies.
#[test]
fn every_rule_of_every_level_has_a_check() {
    for (part, language, settings) in every_list() {
        let checks = select(part, language, settings).unwrap();
        let dialect = Dialect { settings, course_only: true, without: Vec::new() };
        let programs = Programs { language, dialect, near_misses: false, small: true };
        let text = |seed| on_large_stack(|| programs.text(seed)).unwrap();
        let generated = (0..5).map(|seed| habits::source(&text(seed), language));
        let valid = checks.iter().filter(|check| check.expectation != Expectation::Refused);
        let sources = valid.map(|check| check.source.clone()).chain(generated);
        let applied: BTreeSet<_> = sources
            .flat_map(|source| on_large_stack(|| features::of(&source, part, settings)))
            .filter_map(|feature| if let Feature::Rule(rule) = feature { Some(rule) } else { None })
            .collect();
        let named: BTreeSet<_> = checks.iter().map(|check| check.rule).collect();
        assert_eq!(&applied - &named, BTreeSet::new(), "{part:?} {settings:?}");
    }
}

#[test]
fn every_rule_that_apsc_knows_has_a_check() {
    let settings = Settings { level: Some(Level::Aps3), ..Settings::default() };
    let in_2022 = Settings { edition: Some(Edition::Y2022), ..settings };
    let missing = |part, language, settings, all: Vec<&'static str>| {
        let checks = select(part, language, settings).unwrap();
        Vec::from_iter(
            all.into_iter().filter(|&rule| checks.iter().all(|check| check.rule != rule)),
        )
    };
    let evaluation = aps::Rule::ALL.iter().map(|rule| rule.name(settings)).collect();
    assert_eq!(missing(Part::Evaluator, Language::Aps, settings, evaluation), [""; 0]);
    let of_fun = fun::Rule::ALL.iter().map(|rule| rule.name()).collect();
    assert_eq!(missing(Part::Evaluator, Language::Fun, settings, of_fun), [""; 0]);
    // These two are apsc's own extension.
    let typing = TypingRule::ALL.iter().map(|rule| rule.name(in_2022)).collect();
    assert_eq!(missing(Part::Typer, Language::Aps, in_2022, typing), ["IF+", "STATS+"]);
}

#[test]
fn what_the_course_leaves_open_is_disputed() {
    for settings in every_course() {
        let dialect = Dialect { settings, course_only: true, without: Vec::new() };
        let in_every_edition = |construct| {
            let editions = Edition::value_variants().iter().map(|&edition| Some(edition));
            editions
                .map(|edition| Dialect {
                    settings: Settings { edition, ..settings },
                    ..dialect.clone()
                })
                .all(|dialect| dialect.has(construct) && construct != Construct::ShortCircuit)
        };
        for check in select(Part::Evaluator, Language::Aps, settings).unwrap() {
            let is_defined = |&construct: &Construct| match settings.edition {
                Some(_) => dialect.has(construct) || check.name == "two-echoes",
                None => in_every_edition(construct),
            };
            let used = constructs::used_by(&check.source, settings);
            assert_eq!(
                check.is_disputed,
                !used.iter().all(is_defined),
                "{} {settings:?}",
                check.name
            );
        }
    }
}

#[test]
fn names_are_distinct_and_needs_exist_and_come_first() {
    for (part, language) in [
        (Part::Evaluator, Language::Aps),
        (Part::Typer, Language::Aps),
        (Part::Evaluator, Language::Fun),
    ] {
        let entries = entries(part, language, Level::Aps3).unwrap();
        let names: BTreeSet<_> = entries.iter().map(|entry| entry.name).collect();
        assert_eq!(names.len(), entries.len());
        for needed in entries.iter().flat_map(|entry| entry.list("needs")) {
            assert!(names.contains(needed), "{needed}");
        }
        for (index, check) in
            select(part, language, Settings::default()).unwrap().iter().enumerate()
        {
            assert!(check.needs.iter().all(|&needed| needed < index), "{}", check.name);
        }
    }
}
