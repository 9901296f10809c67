//! What can be wrong with a text whatever its language. All the languages have the same comments,
//! brackets, numbers and limits.

use num_bigint::BigInt;

use super::characters::colour_codes;
pub use super::characters::stray_character;
use super::token::{Token, is_space};
use crate::settings::Integers;
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::{MAX_BYTES, Position, Source, Span};

/// The deepest that brackets and lambdas may nest, inside the brackets of the program itself.
pub const MAX_NESTING: usize = 2000;

/// The most digits that a literal may have, even under `--int exact`.
pub const MAX_DIGITS: usize = 100_000;

/// Refuses a text that is too large, binary or empty, or that has colour codes, an open comment or
/// a merge conflict. Otherwise returns the places of its comments.
pub fn check(source: &Source) -> Result<Vec<Span>, Diagnostic> {
    let whole_file = |code, message: &str| Diagnostic::new(code, Span::default(), message);
    if source.is_too_large() {
        let message = format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(whole_file(Code::TooLarge, &message));
    }
    let comments = comments(source.text());
    if is_binary(source.text()) {
        let error = whole_file(Code::NotText, "this is a binary file, not the text of a program")
            .help("apsc reads plain text in UTF-8, UTF-16 or Windows-1252");
        let zero = source.text().find('\0').map(|offset| source.position(offset as u32));
        return Err(zero.into_iter().fold(error, |error, Position { line, column }| {
            error.help(format!("there is a zero byte at line {line}, column {column}"))
        }));
    }
    if let Some(error) = colour_codes(source.text(), &comments) {
        return Err(error);
    }
    if let Some(&last) = comments.last().filter(|&&last| is_unclosed_comment(source.slice(last))) {
        return Err(unclosed_comment(last));
    }
    if let Some(conflict) = merge_conflict(source.text(), &comments) {
        return Err(conflict);
    }
    let has_code = outside(source.text(), &comments).any(|(_, character)| !is_space(character));
    match (has_code, comments.is_empty()) {
        (true, _) => Ok(comments),
        (false, true) => Err(whole_file(Code::Empty, "the file is empty")),
        (false, false) => Err(whole_file(Code::Empty, "the file is empty but for comments")),
    }
}

/// Text has no zero byte, and few other control characters but those of colour codes.
fn is_binary(text: &str) -> bool {
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=26 | 28..=31);
    let controls = text.bytes().filter(is_control).count();
    text.contains('\0') || (controls > 2 && controls * 20 > text.len())
}

/// The places of the comments: from `#` to the end of the line, and from `(*` to the first `*)`.
/// A comment that is never closed goes to the end of the text.
pub fn comments(text: &str) -> Vec<Span> {
    let mut comments = Vec::new();
    let mut offset = 0;
    while offset < text.len() {
        let length = match text.as_bytes()[offset..] {
            [b'#', ..] => text[offset..].find('\n'),
            [b'(', b'*', ..] => text[offset + 2..].find("*)").map(|inside| inside + 4),
            _ => {
                offset += 1;
                continue;
            }
        };
        let end = length.map_or(text.len(), |length| offset + length);
        comments.push(Span::new(offset, end));
        offset = end;
    }
    comments
}

pub fn is_unclosed_comment(comment: &str) -> bool {
    comment.strip_prefix("(*").is_some_and(|inside| !inside.ends_with("*)"))
}

/// The characters that are not in a comment, each with its offset.
pub fn outside<'a>(text: &'a str, comments: &'a [Span]) -> impl Iterator<Item = (usize, char)> {
    let starts = std::iter::once(0).chain(comments.iter().map(|comment| comment.range().end));
    let ends = comments.iter().map(|comment| comment.range().start).chain([text.len()]);
    starts.zip(ends).flat_map(|(start, end)| {
        text[start..end].char_indices().map(move |(offset, character)| (start + offset, character))
    })
}

fn unclosed_comment(comment: Span) -> Diagnostic {
    Diagnostic::new(Code::UnclosedComment, comment.first(2), "this comment is never closed")
        .label("`(*` always opens a comment, and no `*)` follows")
}

fn merge_conflict(text: &str, comments: &[Span]) -> Option<Diagnostic> {
    let starts_line = |offset: usize| offset == 0 || text.as_bytes()[offset - 1] == b'\n';
    let find = |marker: &str| {
        let mut offsets = outside(text, comments).map(|(offset, _)| offset);
        let start = offsets.find(|&it| starts_line(it) && text[it..].starts_with(marker))?;
        Some(Span::new(start, start + marker.len()))
    };
    let first = text.contains("<<<<<<<").then(|| find("<<<<<<<"))??;
    let message = "this file has an unresolved merge conflict";
    let error = Diagnostic::new(Code::MergeConflict, first, message)
        .label("one version starts here")
        .also_at(find("======="), "the other version starts here")
        .also_at(find(">>>>>>>"), "the conflict ends here");
    Some(error.help("keep one version, and remove the other one and these three lines"))
}

/// Refuses brackets that nest past a limit, before a parser recurses on them. A `;` or a `]` ends
/// the parentheses that are still open, as it does for the parsers.
pub fn check_nesting(text: &str, comments: &[Span], limit: usize) -> Result<(), Diagnostic> {
    let mut open = Vec::new();
    for (offset, character) in outside(text, comments) {
        match character {
            '(' | '[' if open.len() == limit => {
                return Err(too_deep(Span::new(offset, offset + 1)));
            }
            '(' | '[' => open.push(character),
            ')' => drop(open.pop_if(|bracket| *bracket == '(')),
            ';' | ']' => {
                while open.pop_if(|bracket| *bracket == '(').is_some() {}
                open.pop_if(|_| character == ']');
            }
            _ => {}
        }
    }
    Ok(())
}

/// `span` is where the limit is passed.
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooDeep, span, format!("nesting is deeper than {MAX_NESTING} levels"))
        .label("the limit is passed here")
        .help("give the inner parts names of their own")
}

/// The value of a literal: digits, perhaps after a minus sign.
pub fn number(text: &str, span: Span) -> Result<BigInt, Diagnostic> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    }
    let within_limit = text.trim_start_matches('-').len() <= MAX_DIGITS;
    within_limit.then(|| text.parse().ok()).flatten().ok_or_else(|| {
        let message = format!("this number has more than {MAX_DIGITS} digits");
        Diagnostic::new(Code::LiteralTooLarge, span, message)
            .help("that is the limit for a literal, even with `--int exact`")
    })
}

/// The error for a literal that `int` cannot hold, if it cannot.
pub fn out_of_range(value: &BigInt, span: Span, integers: Integers) -> Option<Diagnostic> {
    (integers != Integers::Exact && i64::try_from(value).is_err()).then(|| {
        Diagnostic::new(Code::LiteralTooLarge, span, "this number does not fit in 64 bits")
            .label(format!("an `int` goes from {} to {}", i64::MIN, i64::MAX))
            .help("with `--int exact`, integers have any size")
    })
}

/// The first bracket that has no match, if there is one.
pub fn unbalanced_bracket<'a>(tokens: impl Iterator<Item = Token<'a>>) -> Option<Diagnostic> {
    let mut open: Vec<Token<'_>> = Vec::new();
    for token in tokens {
        match (token.text, open.last().map(|bracket| bracket.text)) {
            ("(" | "[", _) => open.push(token),
            (")", Some("(")) | ("]", Some("[")) => drop(open.pop()),
            (")" | "]", _) => {
                return Some(match open.pop() {
                    Some(bracket) => unclosed(bracket.text, bracket.span)
                        .related(token.span, "found this instead"),
                    None => unopened(token),
                });
            }
            _ => {}
        }
    }
    open.pop().map(|bracket| unclosed(bracket.text, bracket.span))
}

pub fn unclosed(bracket: &str, span: Span) -> Diagnostic {
    let message = format!("this {} is never closed", quote(bracket));
    Diagnostic::new(Code::UnbalancedBracket, span, message).label("opened here")
}

pub fn unopened(bracket: Token<'_>) -> Diagnostic {
    let message = format!("this {} closes nothing", quote(bracket.text));
    Diagnostic::new(Code::UnbalancedBracket, bracket.span, message)
        .label("no bracket of its kind is open here")
        .fix("remove it", bracket.span, "")
}
