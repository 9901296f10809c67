//! Tries the fixes that are proposed for a text, and keeps those that work.
//!
//! A fix works if the text that it gives no longer has that mistake, and has no new one. The
//! errors that go away with it were echoes, and are not reported. A fix for a syntax error lets the
//! parser read further, so it may be followed by the fixes for what is found there: the user is
//! then offered them all as one. A fix that leads to an endless loop is never offered.

use std::cell::Cell;

use super::Language;
use super::aps::endless;
use crate::text::diagnostic::fix::{self, Edit, Fix, Status};
use crate::text::diagnostic::{Code, Diagnostic, MAX_ERRORS};
use crate::text::source::Source;

/// Each trial checks the whole text again. This many bytes are checked in all, plus the text once.
const MAX_BYTES_TRIED: usize = 1 << 20;
/// The most trials for one diagnostic, and the most fixes that are joined into one.
const MAX_TRIALS: usize = 160;
const MAX_JOINED: usize = 24;
/// The most times that [`apply_all`] goes over a text, and how many of them may use all their bytes.
const MAX_ROUNDS: usize = 40;
const MAX_FULL_ROUNDS: usize = 6;

const ENDLESS: &str =
    "no fix is offered, since nothing in the loop would then change its condition";

/// Checks a text. The fixes of its diagnostics are only proposed.
pub type Check<'a> = &'a dyn Fn(&Source) -> Vec<Diagnostic>;

/// Leaves each diagnostic with one fix that works, or with none.
pub fn verify(source: &Source, mut diagnostics: Vec<Diagnostic>, check: Check) -> Vec<Diagnostic> {
    let mut trials = Trials {
        source,
        check,
        known: diagnostics.iter().map(|it| (it.code, it.span.start)).collect(),
        bytes_left: MAX_BYTES_TRIED + source.text().len(),
        trials_left: 0,
    };
    let mut is_echo = vec![false; diagnostics.len()];
    for index in 0..diagnostics.len() {
        let proposals = std::mem::take(&mut diagnostics[index].fixes);
        if is_echo[index] {
            continue;
        }
        match trials.choose(index, &proposals) {
            Ok(Success { mut fix, remaining }) => {
                if let Some(cause) = fix.cause.take() {
                    diagnostics[index] = *cause;
                }
                diagnostics[index].fixes = vec![Fix { status: Status::Verified, ..fix }];
                for other in (0..diagnostics.len()).filter(|&it| it != index && !remaining[it]) {
                    is_echo[other] |= diagnostics[other].verified_fixes().next().is_none();
                }
            }
            Err(advice) => diagnostics[index].help.extend(advice),
        }
    }
    let mut is_echo = is_echo.into_iter();
    diagnostics.retain(|_| is_echo.next() == Some(false));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics
}

/// The text after its fixes, and after those of the result, until none is left.
pub fn apply_all(source: &Source, check: Check) -> Source {
    let mut current = source.clone();
    let bytes_checked = Cell::new(0);
    let check: Check = &|text| {
        bytes_checked.set(bytes_checked.get() + text.text().len());
        check(text)
    };
    let max_bytes = MAX_FULL_ROUNDS * (MAX_BYTES_TRIED + 2 * source.text().len());
    for _ in (0..MAX_ROUNDS).take_while(|_| bytes_checked.get() < max_bytes) {
        let diagnostics = verify(&current, check(&current), check);
        let mut fixes = diagnostics.iter().flat_map(Diagnostic::verified_fixes).peekable();
        let Some(&first) = fixes.peek() else { break };
        let mut edits: Vec<Edit> = Vec::new();
        for fix in fixes {
            // Fixes were tried one at a time, so one that comes near another waits for a round.
            let start = fix.edits.first().map_or(0, |edit| edit.span.start);
            if edits.last().is_none_or(|last| last.span.end < start) {
                edits.extend_from_slice(&fix.edits);
            }
        }
        if makes_endless_loop(&current, &edits) {
            edits.clone_from(&first.edits);
        }
        let Some(text) = fix::apply(current.text(), &edits) else { break };
        current = Source::new(source.name(), text);
    }
    current
}

fn makes_endless_loop(source: &Source, edits: &[Edit]) -> bool {
    let text = fix::apply(source.text(), edits).filter(|_| Language::of(source) == Language::Aps);
    text.is_some_and(|text| {
        endless::is_caused_by(&Source::new(source.name(), text), &fix::edited_spans(edits))
    })
}

struct Trials<'a> {
    source: &'a Source,
    check: Check<'a>,
    /// The code and the offset of each diagnostic of the original text.
    known: Vec<(Code, u32)>,
    bytes_left: usize,
    trials_left: usize,
}

/// What is wrong with the text after some edits.
struct Outcome {
    text: String,
    /// For each known diagnostic, whether it is still there.
    remaining: Vec<bool>,
    /// The others, with their places in the new text.
    new: Vec<Diagnostic>,
}

struct Success {
    fix: Fix,
    remaining: Vec<bool>,
}

impl Trials<'_> {
    /// The fix for the known diagnostic `target`. Without one, there may still be a word of advice.
    fn choose(&mut self, target: usize, proposals: &[Fix]) -> Result<Success, Option<String>> {
        self.trials_left = MAX_TRIALS;
        let success = self.first_that_works(target, proposals)?;
        // A `;` more or less does not decide what a loop does.
        let is_harmless = self.known[target].0 == Code::Semicolon;
        if !is_harmless && makes_endless_loop(self.source, &success.fix.edits) {
            return Err(Some(ENDLESS.to_owned()));
        }
        Ok(success)
    }

    fn first_that_works(
        &mut self,
        target: usize,
        proposals: &[Fix],
    ) -> Result<Success, Option<String>> {
        let with = |status| proposals.iter().filter(move |fix| fix.status == status);
        let mut partial = Vec::new();
        for fix in with(Status::Proposed) {
            match self.try_edits(target, &fix.edits) {
                Some(Outcome { remaining, new, .. }) if new.is_empty() => {
                    return Ok(Success { fix: fix.clone(), remaining });
                }
                outcome => partial.extend(outcome.map(|outcome| (fix, outcome))),
            }
        }
        // A fix that makes the text parse is worth a mention, even if the types are then wrong.
        let parses = |outcome: &Outcome| !outcome.new.iter().any(|it| it.code.is_syntax_error());
        let advice = match &partial[..] {
            [(fix, outcome)] if self.known[target].0.is_syntax_error() && parses(outcome) => {
                Some(fix.title.clone())
            }
            _ => None,
        };
        let mut partial = partial.into_iter();
        self.only_guess(target, with(Status::Guessed))
            .or_else(|| partial.find_map(|(fix, outcome)| self.follow_up(target, fix, outcome, 1)))
            .or_else(|| with(Status::Unconfirmed).find_map(|fix| self.confirm(target, fix)))
            .ok_or(advice)
    }

    fn confirm(&mut self, target: usize, fix: &Fix) -> Option<Success> {
        let has_others = self.known.len() > 1;
        let Outcome { remaining, new, .. } =
            has_others.then(|| self.try_edits(target, &fix.edits))??;
        let gone = remaining.iter().filter(|&&remains| !remains).count();
        (new.is_empty() && gone > 1).then(|| Success { fix: fix.clone(), remaining })
    }

    fn only_guess<'f>(
        &mut self,
        target: usize,
        guesses: impl Iterator<Item = &'f Fix>,
    ) -> Option<Success> {
        let mut found = None;
        for fix in guesses {
            // A guess that is not tried might work too.
            if !self.can_try() {
                return None;
            }
            if let Some(outcome) = self.try_edits(target, &fix.edits).filter(|it| it.new.is_empty())
            {
                let success = Success { fix: fix.clone(), remaining: outcome.remaining };
                if found.replace(success).is_some() {
                    return None;
                }
            }
        }
        found
    }

    /// Extends a fix with those of the errors that it reveals, until it reveals none.
    fn follow_up(
        &mut self,
        target: usize,
        fix: &Fix,
        outcome: Outcome,
        length: usize,
    ) -> Option<Success> {
        let Some(next) = outcome.new.iter().min_by_key(|it| !it.code.is_syntax_error()) else {
            return Some(Success { fix: fix.clone(), remaining: outcome.remaining });
        };
        // The fix for dead code removes it, and it may be dead only because of a wrong guess.
        // That for a `CALL` of a function would only undo a wrong guess.
        if length == MAX_JOINED || matches!(next.code, Code::Unreachable | Code::NotAProcedure) {
            return None;
        }
        let is_syntax_error = self.known[target].0.is_syntax_error();
        let may_follow = |next: &&Fix| {
            next.status == Status::Proposed
                && (is_syntax_error || fix.is_chained && next.is_chained)
        };
        next.fixes.iter().filter(may_follow).find_map(|next| {
            let text = fix::apply(&outcome.text, &next.edits)?;
            let mut joined =
                Fix { edits: fix::compose(&fix.edits, &next.edits, &text), ..fix.clone() };
            if !joined.title.contains(&next.title) {
                joined.title = format!("{}; then {}", joined.title, next.title);
            }
            let outcome = self.try_edits(target, &joined.edits)?;
            self.follow_up(target, &joined, outcome, length + 1)
        })
    }

    fn can_try(&self) -> bool {
        self.trials_left > 0 && self.bytes_left >= self.source.text().len()
    }

    /// `None` if the edits cannot be tried.
    fn try_edits(&mut self, target: usize, edits: &[Edit]) -> Option<Outcome> {
        if !self.can_try() {
            return None;
        }
        self.trials_left -= 1;
        self.bytes_left -= self.source.text().len();
        let text = fix::apply(self.source.text(), edits)?;
        let is_error = self.known[target].0.is_error();
        // Where the list was cut short, one error fewer lets in one that was there all along.
        let is_cut = self.known.len() >= MAX_ERRORS;
        let last_known = self.known.last().filter(|_| is_cut).map_or(u32::MAX, |last| last.1);
        let mut remaining = vec![false; self.known.len()];
        let mut new = (self.check)(&Source::new(self.source.name(), &*text));
        new.retain(|found| {
            let key = (found.code, fix::offset_before(edits, found.span.start));
            let mut others = (0..self.known.len()).filter(|&index| index != target);
            let same = others.find(|&index| self.known[index] == key && !remaining[index]);
            same.inspect(|&index| remaining[index] = true).is_none()
                && key.1 <= last_known
                && (found.is_error() || !is_error)
        });
        Some(Outcome { text, remaining, new })
    }
}
