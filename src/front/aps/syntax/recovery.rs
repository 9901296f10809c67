//! Which markers of the grammar are errors of their own, and which are only echoes of an earlier one.
//!
//! After an error the parser is lost, and its markers are not reported. It is trusted again from
//! the next command that follows a `;` or a `[`. If the error was inside a bracket that is closed,
//! it is also trusted inside the later brackets of the same command.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::errors::{self, Site, is_marker};
use super::{Pair, Rule, code_tokens, span_of};
use crate::text::diagnostic::{self, Diagnostic, MAX_ERRORS};
use crate::text::source::{Source, Span};
use crate::text::token::{Kind, Token};

/// The parts of a tree that syntax errors make unreliable, so that the checker adds no echo of them.
#[derive(Default)]
pub struct Damage {
    /// Where something is missing or skipped, in order.
    offsets: Vec<u32>,
    /// The starts of the commands that have an error outside their blocks.
    commands: FxHashSet<u32>,
    /// The names in skipped text, in order. Any of them may have been meant as a definition.
    pub skipped_names: Vec<Span>,
    /// Whether a block may not start or end where its author meant.
    pub has_unsure_blocks: bool,
}

impl Damage {
    /// Whether there is an error in the span, or at one of its ends.
    pub fn touches(&self, span: Span) -> bool {
        let first = self.offsets.partition_point(|&offset| offset < span.start);
        self.offsets.get(first).is_some_and(|&offset| offset <= span.end)
    }

    pub fn is_broken(&self, command: Span) -> bool {
        self.commands.contains(&command.start)
    }
}

pub fn find_errors(source: &Source, root: &Pair<'_>) -> (Vec<Diagnostic>, Damage) {
    if !root.clone().into_inner().flatten().any(|pair| is_marker(pair.as_rule())) {
        return Default::default();
    }
    let tokens: Vec<_> = code_tokens(source.text()).collect();
    let is_unbalanced = errors::unclosed_blocks(&tokens) != 0;
    let mut walk = Walk {
        source,
        tokens: &tokens,
        is_unbalanced,
        path: Vec::new(),
        state: State::Trusted,
        cut_short_at: None,
        skipped_until: 0,
        explained: BTreeMap::new(),
        errors: Vec::new(),
        error_count: 0,
        damage: Damage { has_unsure_blocks: is_unbalanced, ..Damage::default() },
    };
    walk.construct(root.clone(), None);
    let Walk { errors, error_count, damage, .. } = walk;
    (diagnostic::sort_and_count_hidden(errors, error_count, "more syntax error"), damage)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Trusted,
    /// The last error was in a bracket that is now closed.
    AfterBracket,
    Lost,
}

struct Walk<'a> {
    source: &'a Source,
    tokens: &'a [Token<'a>],
    /// Whether the text has more `[` than `]`, or fewer.
    is_unbalanced: bool,
    /// The constructs around the current pair, innermost last.
    path: Vec<Pair<'a>>,
    state: State,
    /// Where a command last stopped before it was complete.
    cut_short_at: Option<u32>,
    /// The end of the text skipped so far. A marker in a skipped block adds nothing to it.
    skipped_until: u32,
    /// The start and end of each later place that an error already accounts for.
    explained: BTreeMap<u32, u32>,
    errors: Vec<Diagnostic>,
    error_count: usize,
    damage: Damage,
}

impl<'a> Walk<'a> {
    /// `command` is the start of the command that the construct is part of.
    fn construct(&mut self, pair: Pair<'a>, mut command: Option<u32>) {
        let (rule, state_before) = (pair.as_rule(), self.state);
        let is_bracket = matches!(
            rule,
            Rule::application | Rule::conditional | Rule::parameters | Rule::address | Rule::cell
        );
        if is_bracket && self.state == State::AfterBracket {
            self.state = State::Trusted;
        }
        let holds_commands = matches!(rule, Rule::block | Rule::program | Rule::lone_commands);
        let mut parts: Vec<Pair<'a>> = Vec::new();
        let mut is_closed = true;
        self.path.push(pair.clone());
        for part in pair.clone().into_inner() {
            if holds_commands {
                command = self.enter_command(&part, parts.last());
            }
            if is_marker(part.as_rule()) {
                self.marker(&part, &parts, command);
                is_closed = span_of(&part).end < span_of(&pair).end;
            } else {
                self.construct(part.clone(), command);
                parts.push(part);
            }
        }
        self.path.pop();
        if rule == Rule::block && is_closed && !self.is_unbalanced {
            self.state = state_before;
        } else if is_bracket && state_before != State::Lost && is_closed {
            let is_clean = state_before == State::Trusted && self.state == State::Trusted;
            self.state = if is_clean { State::Trusted } else { State::AfterBracket };
        }
    }

    /// Trusts the parser again if it can. Returns the start of the command that `part` belongs to.
    fn enter_command(&mut self, part: &Pair<'a>, last: Option<&Pair<'a>>) -> Option<u32> {
        let start = span_of(part).start;
        let previous = self.token_index(start).checked_sub(1).map(|index| self.tokens[index]);
        match (part.as_rule(), previous.map_or("", |token| token.text)) {
            (Rule::extra_text, _) => return last.map(|last| span_of(last).start),
            (Rule::missing_semicolon, _) if self.state != State::Trusted => {
                // This command may be the body of the one before, without its brackets.
                self.damage.has_unsure_blocks |= last.is_some_and(errors::takes_block);
                return Some(start);
            }
            // In `(add 1; 2)`, what follows the `;` is the rest of the command.
            (Rule::missing_command, ";")
                if previous.map(|it| it.span.start) != self.cut_short_at =>
            {
                self.state = State::Trusted;
            }
            (rule, ";" | "[" | "") if !is_marker(rule) => self.state = State::Trusted,
            _ => {}
        }
        (!is_marker(part.as_rule())).then_some(start)
    }

    fn marker(&mut self, marker: &Pair<'a>, parts: &[Pair<'a>], command: Option<u32>) {
        let (rule, span) = (marker.as_rule(), span_of(marker));
        let is_empty = span.range().is_empty();
        // A `;` too few or too many leaves no doubt about the commands around it.
        let is_harmless = self.state == State::Trusted
            && is_empty
            && matches!(rule, Rule::missing_semicolon | Rule::missing_command);
        let is_final_semicolon = is_harmless
            && span.range().start == self.source.text().len()
            && self.path.last().is_some_and(|it| it.as_rule() == Rule::lone_commands);
        if self.state == State::Trusted && !is_final_semicolon {
            self.report(marker, parts);
        }
        if is_harmless && self.token_index(span.start) < self.tokens.len() {
            return;
        }
        self.state = State::Lost;
        self.damage.offsets.push(span.start);
        self.damage.commands.extend(command);
        if !matches!(rule, Rule::missing_command | Rule::extra_text) {
            self.cut_short_at = Some(span.end);
        }
        if span.end > self.skipped_until {
            self.skipped_until = span.end;
            let skipped = &self.tokens[self.token_index(span.start)..self.token_index(span.end)];
            let names = skipped.iter().filter(|token| token.kind == Kind::Name);
            self.damage.skipped_names.extend(names.map(|token| token.span));
        }
        // The blocks in skipped text.
        self.construct(marker.clone(), None);
    }

    fn report(&mut self, marker: &Pair<'a>, parts: &[Pair<'a>]) {
        let index = self.token_index(span_of(marker).start);
        let Some(site) = Site::new(self.source, self.tokens, index, marker, &self.path, parts)
        else {
            return;
        };
        // One `[` or `]` too few makes all the later ones pair wrongly.
        let is_about_blocks = matches!(site.missing, Rule::missing_block | Rule::missing_end)
            || matches!(site.found.text, "" | "[" | "]");
        let follows_error = self.error_count > 0 && !self.damage.offsets.is_empty();
        let offset = site.found.span.start;
        let is_explained =
            self.explained.range(..=offset).next_back().is_some_and(|it| offset < *it.1);
        if is_explained || (self.is_unbalanced && is_about_blocks && follows_error) {
            return;
        }
        self.error_count += 1;
        if self.error_count <= MAX_ERRORS {
            let error = errors::describe(&site);
            let edits = error.fixes.iter().take(1).flat_map(|fix| &fix.edits).map(|edit| edit.span);
            self.explained.extend(edits.chain([error.span]).map(|span| (span.start, span.end)));
            self.errors.push(error);
        }
    }

    /// The index of the first token that does not start before an offset.
    fn token_index(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }
}
