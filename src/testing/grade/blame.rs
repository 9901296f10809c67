//! Which wrong answers are failures, and which are only an earlier failure again.
//!
//! A wrong answer is blocked by an earlier one in three cases:
//!
//! 1. The checklist says that the check needs the earlier one.
//! 2. Both use a feature that is *broken*: the first check to use it is wrong, and so are most of
//!    the others. If `sub` is broken, that is why a loop that counts down goes wrong.
//! 3. Several failures already share one or two features with it, and few checks with those
//!    features are right. This limits the failures of a bug that nobody foresaw.
//!
//! The last two are spectrum-based fault localisation. They compare programs that should be refused
//! only with each other, since a checker goes wrong on those for other reasons.

use super::Status;
use super::checklist::{Check, Expectation};
use super::features::{self, Feature, Features};

#[derive(Clone, Copy)]
pub struct Ruling {
    pub status: Status,
    /// The check whose failure blocks this one.
    pub blocker: Option<usize>,
}

/// A feature is broken when at least so many checks use it, and this percentage of them are wrong.
const BROKEN: [(usize, usize); 2] = [(1, 75), (25, 50)];
/// Features are suspect when so many failures share them, and this percentage of their checks are
/// wrong.
const SUSPECT: [(usize, usize); 2] = [(4, 60), (6, 30)];

/// They are also suspect when most checks lack them, but all of so many failures have them.
const MANY_FAILURES: usize = 7;

pub fn rule(checks: &[Check], is_wrong: &[bool]) -> Vec<Ruling> {
    let mut judge = Judge { checks, is_wrong, rulings: Vec::new() };
    for index in 0..checks.len() {
        let ruling = judge.rule_on(index);
        judge.rulings.push(ruling);
    }
    judge.rulings
}

struct Judge<'a> {
    checks: &'a [Check],
    is_wrong: &'a [bool],
    /// On the checks before the one that is being judged.
    rulings: Vec<Ruling>,
}

impl Judge<'_> {
    fn rule_on(&self, index: usize) -> Ruling {
        let check = &self.checks[index];
        let blocker = if self.is_wrong[index] {
            self.failed_need(check)
                .or_else(|| self.broken_feature(check, is_refusal(check)))
                .or_else(|| self.suspect_features(check))
        } else if is_refusal(check) && self.is_wrong.contains(&true) {
            // A checker that refuses every WHILE earns nothing by refusing a wrong one.
            self.broken_feature(check, false)
        } else {
            None
        };
        let status = match blocker {
            Some(_) => Status::Blocked,
            None if !self.is_wrong[index] => Status::Pass,
            None if check.is_disputed => Status::Disputed,
            None => Status::Fail,
        };
        Ruling { status, blocker }
    }

    /// The failure that an earlier wrong answer comes down to.
    fn failure_behind(&self, index: usize) -> Option<usize> {
        let ruling = self.rulings.get(index).filter(|_| self.is_wrong[index])?;
        ruling.blocker.or((ruling.status == Status::Fail).then_some(index))
    }

    fn failed_need(&self, check: &Check) -> Option<usize> {
        check.needs.iter().filter_map(|&needed| self.failure_behind(needed)).min()
    }

    fn broken_feature(&self, check: &Check, among_refusals: bool) -> Option<usize> {
        let failures = features::significant(&check.features).filter_map(|feature| {
            let users = self.users([feature; 2], among_refusals);
            let is_broken = reaches(BROKEN, users.len(), || self.percent_wrong(&users));
            self.failure_behind(*users.first()?).filter(|_| is_broken)
        });
        failures.min()
    }

    fn suspect_features(&self, check: &Check) -> Option<usize> {
        let failures: Vec<_> =
            (0..self.rulings.len()).filter(|&it| self.rulings[it].status == Status::Fail).collect();
        let sharing = |pair| -> Vec<usize> {
            failures.iter().copied().filter(|&it| self.uses(it, pair, is_refusal(check))).collect()
        };
        let common =
            check.features.iter().filter(|&it| reaches(SUSPECT, sharing([it; 2]).len(), || 100));
        let common: Vec<_> = common.collect();
        let pairs =
            (0..common.len()).flat_map(|one| (one..common.len()).map(move |other| [one, other]));
        let suspects = pairs.map(|pair| pair.map(|index| common[index])).filter_map(|pair| {
            let alike = sharing(pair);
            let users = || self.users(pair, is_refusal(check));
            let is_in_every_failure = alike.len() == failures.len().max(MANY_FAILURES);
            let is_suspect = reaches(SUSPECT, alike.len(), || self.percent_wrong(&users()))
                || is_in_every_failure && 2 * users().len() < self.checks.len();
            is_suspect.then(|| alike[0])
        });
        suspects.min()
    }

    fn users(&self, features: [&Feature; 2], among_refusals: bool) -> Vec<usize> {
        (0..self.checks.len()).filter(|&index| self.uses(index, features, among_refusals)).collect()
    }

    fn uses(&self, index: usize, features: [&Feature; 2], among_refusals: bool) -> bool {
        let check = &self.checks[index];
        !check.is_disputed
            && is_refusal(check) == among_refusals
            && features.iter().all(|feature| check.features.contains(feature))
    }

    fn percent_wrong(&self, checks: &[usize]) -> usize {
        100 * checks.iter().filter(|&&index| self.is_wrong[index]).count() / checks.len().max(1)
    }
}

fn reaches(thresholds: [(usize, usize); 2], count: usize, percent: impl Fn() -> usize) -> bool {
    thresholds
        .iter()
        .any(|&(min_count, min_percent)| count >= min_count && percent() >= min_percent)
}

fn is_refusal(check: &Check) -> bool {
    check.expectation == Expectation::Refused
}

/// The features of a check that came into the checklist last, and the first check to use them.
/// They are the best guess at what the check is about.
pub fn newest_features(checks: &[Check], index: usize) -> (Vec<&Feature>, usize) {
    let first_use = |feature| {
        let is_user = |check: &Check| !check.is_disputed && check.features.contains(feature);
        checks[..index].iter().position(is_user).unwrap_or(index)
    };
    let all = || features::significant(&checks[index].features);
    let newest = all().map(first_use).max().unwrap_or(index);
    (all().filter(|feature| first_use(feature) == newest).collect(), newest)
}

/// What a generated program must not use, if it is to show something new.
pub fn features_to_avoid(checks: &[Check], rulings: &[Ruling]) -> Features {
    let mut avoided = Features::new();
    for index in (0..checks.len()).filter(|&index| rulings[index].status == Status::Fail) {
        let is_broken_rule = |feature: &&Feature| matches!(feature, Feature::BrokenRule(..));
        match checks[index].features.iter().find(is_broken_rule) {
            Some(broken_rule) => avoided.extend([broken_rule.clone()]),
            None => avoided.extend(newest_features(checks, index).0.into_iter().cloned()),
        }
    }
    avoided
}

#[cfg(test)]
mod tests {
    #![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

    use super::*;
    use crate::front::Language;
    use crate::settings::{Edition, Level, Settings};
    use crate::testing::grade::{Part, checklist};

    /// Each imaginary bug breaks the programs that hold a piece of some check's text, of 3 to 12
    /// characters. The checklist was not written for any of them.
    #[test]
    fn an_unforeseen_bug_fails_few_checks() {
        let (level, edition) = (Some(Level::Aps3), Some(Edition::Y2021));
        let settings = Settings { level, edition, ..Settings::default() };
        let mut rng = fastrand::Rng::with_seed(1);
        let mut too_many = Vec::new();
        for part in [Part::Evaluator, Part::Typer] {
            let checks = checklist::select(part, Language::Aps, settings).unwrap();
            for _ in 0..100 {
                let model = rng.choice(&checks).unwrap();
                let (text, length) =
                    (model.source.text(), rng.usize(3..=12).min(model.source.text().len()));
                let piece = &text[rng.usize(..=text.len() - length)..][..length];
                let is_hit = |check: &Check| {
                    check.source.text().contains(piece) && is_refusal(check) == is_refusal(model)
                };
                let rulings = rule(&checks, &Vec::from_iter(checks.iter().map(is_hit)));
                let failures =
                    rulings.iter().filter(|ruling| ruling.status == Status::Fail).count();
                // One more may come from the generated programs.
                too_many.extend((failures > 7).then(|| format!("{part:?} `{piece}`: {failures}")));
            }
        }
        assert_eq!(too_many, [""; 0]);
    }
}
