//! Pieces of an APS program, on one short line.

use super::formula;
use super::level::Form;
use crate::settings::{Edition, Settings};
use crate::text::source::Span;

/// The most characters of program text in a judgement.
pub const WIDTH: usize = 52;

/// Text past this many characters would be cut in any case.
const MAX_READ: usize = 4096;

#[derive(Clone, Copy)]
pub struct Excerpts<'a> {
    pub text: &'a str,
    pub comments: &'a [Span],
    pub settings: Settings,
}

impl Excerpts<'_> {
    /// What a judgement is about, as the formulary brackets it. An empty span is an empty sequence.
    pub fn subject(&self, form: Form, span: Span) -> String {
        match form {
            Form::Commands if span.start == span.end => "ε".into(),
            Form::Commands if self.settings.edition == Some(Edition::Y2022) => {
                format!("({})", self.code(span))
            }
            Form::Commands => format!("({}; ε)", self.code(span)),
            Form::Definition | Form::Statement => format!("({})", self.code(span)),
            _ => self.code(span),
        }
    }

    /// The text of a span, in the notation of [`formula`]. If it is too long, what is deepest in
    /// brackets goes first: the premises show it.
    pub fn code(&self, span: Span) -> String {
        let text = self.one_line(span);
        let shortened = (1..=8).rev().map(|depth| without_deeper_than(depth, &text));
        let mut candidates = std::iter::once(text.clone()).chain(shortened);
        let fitting = candidates.find(|candidate| candidate.chars().count() <= WIDTH);
        formula::code(&fitting.unwrap_or_else(|| without_deeper_than(1, &text)), WIDTH)
    }

    /// A list of parameters, whether or not the span takes in its brackets.
    pub fn parameters(&self, span: Span) -> String {
        let has_brackets = self.text.get(span.range()).is_some_and(|it| it.starts_with('['));
        if has_brackets { self.code(span) } else { format!("[{}]", self.code(span)) }
    }

    /// The text without its comments, and with single spaces.
    fn one_line(&self, span: Span) -> String {
        let text = |start: u32, end: u32| self.text.get(start as usize..end as usize);
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        let comments = self.comments[first..].iter().take_while(|comment| comment.end <= span.end);
        let starts = std::iter::once(span.start).chain(comments.clone().map(|comment| comment.end));
        let ends = comments.map(|comment| comment.start).chain([span.end]);
        let stretches = starts.zip(ends).filter_map(|(start, end)| text(start, end));

        let mut line = String::new();
        for word in stretches.flat_map(str::split_whitespace) {
            if !(line.is_empty() || line.ends_with(['(', '[']) || word.starts_with([')', ']', ';']))
            {
                line.push(' ');
            }
            line.extend(word.chars().take(MAX_READ));
            if line.len() > MAX_READ {
                return close_unread(line);
            }
        }
        line
    }
}

/// Ends a line that stops short of its text, with `…` at each level of brackets that is still open.
fn close_unread(mut line: String) -> String {
    let is_in_brackets = line.starts_with(['(', '[']);
    for bracket in formula::closing_brackets(&line).chars() {
        line.extend([' ', '…', bracket]);
    }
    if is_in_brackets { line } else { line + " …" }
}

/// Replaces by `…` the contents of the brackets that are inside `depth` others.
fn without_deeper_than(depth: usize, text: &str) -> String {
    let mut kept = String::new();
    let mut open = 0_usize;
    for character in text.chars() {
        if matches!(character, ')' | ']') {
            open = open.saturating_sub(1);
        }
        if open <= depth {
            kept.push(character);
        }
        if matches!(character, '(' | '[') {
            open += 1;
            if open == depth + 1 {
                kept.push('…');
            }
        }
    }
    kept
}
