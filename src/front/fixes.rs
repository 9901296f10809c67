//! Tries the fixes that are proposed for a text, and keeps those that work.
//!
//! A fix works if the text that it gives no longer has that mistake, and has no new one. The
//! errors that go away with it were echoes, and are not reported. A fix for a syntax error lets the
//! parser read further, so it may be followed by the fixes for what is found there: the user is
//! then offered them all as one.

use crate::text::diagnostic::fix::{self, Edit, Fix, Status};
use crate::text::diagnostic::{Code, Diagnostic, MAX_ERRORS};
use crate::text::source::Source;

/// Each trial checks the whole text again. This many bytes are checked in all, plus the text once.
const MAX_BYTES_TRIED: usize = 1 << 20;
/// The most trials for one diagnostic, and the most fixes that are joined into one.
const MAX_TRIALS: usize = 160;
const MAX_JOINED: usize = 24;
/// The most times that [`apply_all`] goes over a text.
const MAX_ROUNDS: usize = 40;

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
    for _ in 0..MAX_ROUNDS {
        let diagnostics = verify(&current, check(&current), check);
        let mut edits: Vec<Edit> = Vec::new();
        for fix in diagnostics.iter().flat_map(Diagnostic::verified_fixes) {
            // Fixes were tried one at a time, so one that comes near another waits for a round.
            let start = fix.edits.first().map_or(0, |edit| edit.span.start);
            if edits.last().is_none_or(|last| last.span.end < start) {
                edits.extend_from_slice(&fix.edits);
            }
        }
        match fix::apply(current.text(), &edits).filter(|_| !edits.is_empty()) {
            Some(text) => current = Source::new(source.name(), text),
            None => break,
        }
    }
    current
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
        if let Some(success) = self.only_guess(target, with(Status::Guessed)) {
            return Ok(success);
        }
        let code = self.known[target].0;
        // Making a parameter `var` needs `adr` in its calls.
        if !code.is_syntax_error() && code != Code::NotAVariable {
            return Err(None);
        }
        // A fix that makes the text parse is worth a mention, even if the types are then wrong.
        let parses = |outcome: &Outcome| !outcome.new.iter().any(|it| it.code.is_syntax_error());
        let advice = match &partial[..] {
            [(fix, outcome)] if code.is_syntax_error() && parses(outcome) => {
                Some(fix.title.clone())
            }
            _ => None,
        };
        let mut partial = partial.into_iter();
        partial.find_map(|(fix, outcome)| self.follow_up(target, fix, outcome, 1)).ok_or(advice)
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
        if length == MAX_JOINED || next.code == Code::Unreachable {
            return None;
        }
        next.fixes.iter().filter(|next| next.status == Status::Proposed).find_map(|next| {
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
