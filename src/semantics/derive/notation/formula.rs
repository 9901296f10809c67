//! The notation in which judgements are recorded, and that each format then typesets.
//!
//! A formula is plain Unicode, such as ``ρ₁ ⊢EXPR `(add x 1)` ⇝ inZ(3)``. Program text stands
//! between backquotes, which no token of any of the languages contains.

use std::fmt::Display;

use crate::semantics::eval::integer::Integer;

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// How many items of a list are written out.
pub const MAX_ITEMS: usize = 8;

#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Code(&'a str),
    /// A letter with a subscript, and that subscript in ordinary digits.
    Name {
        whole: &'a str,
        letter: char,
        number: String,
    },
    /// `⊢`, and the form of judgement that is written under it.
    Turnstile(&'a str),
    Word(&'a str),
    Symbol(char),
}

pub fn pieces(mut formula: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let first = formula.chars().next()?;
        let rest = &formula[first.len_utf8()..];
        let run =
            |belongs: fn(char) -> bool| &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        let with_first = |more: &str| &formula[..first.len_utf8() + more.len()];

        let subscript = run(|c| SUBSCRIPTS.contains(&c));
        let (piece, length) = if first == '`' {
            let code = run(|c| c != '`');
            (Piece::Code(code), code.len() + 2)
        } else if first == '⊢' {
            let form = run(|c| c.is_ascii_uppercase());
            (Piece::Turnstile(form), with_first(form).len())
        } else if !subscript.is_empty() {
            let digit = |c| SUBSCRIPTS.iter().position(|&other| other == c);
            let number = subscript.chars().filter_map(digit).map(|n| n.to_string()).collect();
            let whole = with_first(subscript);
            (Piece::Name { whole, letter: first, number }, whole.len())
        } else if first.is_ascii_alphabetic() {
            let word = with_first(run(|c| c.is_ascii_alphabetic()));
            (Piece::Word(word), word.len())
        } else {
            (Piece::Symbol(first), first.len_utf8())
        };
        formula = formula.get(length..).unwrap_or_default();
        Some(piece)
    })
}

/// Typesets prose, in which backquotes also set code apart.
pub fn sentence(text: &str, escape: fn(&str) -> String, as_code: fn(&str) -> String) -> String {
    let stretches = text.split('`').map(escape).zip([false, true].into_iter().cycle());
    stretches.map(|(stretch, is_code)| if is_code { as_code(&stretch) } else { stretch }).collect()
}

/// A formula as a terminal shows it.
pub fn plain(formula: &str) -> String {
    formula.replace('`', "")
}

/// `ρ₁₂`, from `ρ` and 12.
pub fn name(letter: char, number: impl Display) -> String {
    let digits = number.to_string();
    let subscript = digits.chars().filter_map(|digit| digit.to_digit(10));
    std::iter::once(letter).chain(subscript.map(|digit| SUBSCRIPTS[digit as usize])).collect()
}

/// Program text, cut short after a command or a word if it is longer than `width`. The brackets
/// that are open at the cut are closed after it.
pub fn code(text: &str, width: usize) -> String {
    if text.chars().nth(width).is_none() {
        return format!("`{text}`");
    }
    let heads = text.char_indices().take(width).map(|(end, _)| &text[..end]);
    let fits = |head: &&str| head.chars().count() + closing_brackets(head).len() < width;
    let head = heads.take_while(fits).last().unwrap_or_default();
    let after_command = head.rfind("; ").map(|end| end + 2).filter(|&end| end > width / 3);
    let cut = after_command.or(head.rfind(' ').map(|end| end + 1)).unwrap_or(head.len());
    let closers = closing_brackets(&head[..cut]);
    let later_commands = if is_followed(&text[cut..], closers.len()) { "; …" } else { "" };
    format!("`{}…{closers}{later_commands}`", &head[..cut])
}

/// Whether the `rest` of a text, cut inside that many brackets, has another command outside them.
fn is_followed(rest: &str, mut depth: usize) -> bool {
    depth > 0
        && rest.chars().any(|character| {
            depth += usize::from(matches!(character, '(' | '['));
            depth = depth.saturating_sub(matches!(character, ')' | ']').into());
            depth == 0 && character == ';'
        })
}

/// What closes the brackets that a text leaves open.
pub fn closing_brackets(text: &str) -> String {
    let mut closers = Vec::new();
    for character in text.chars() {
        match character {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            ')' | ']' => drop(closers.pop()),
            _ => {}
        }
    }
    closers.into_iter().rev().collect()
}

/// Whether some of what a formula stands for is left out.
pub fn is_shortened(formula: &str) -> bool {
    formula.contains('…')
}

pub fn identifier(name: &str) -> String {
    code(name, 24)
}

/// The first items of a list, and `…` for the others.
pub fn list(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut items: Vec<_> = items.into_iter().take(MAX_ITEMS + 1).collect();
    if let Some(extra) = items.get_mut(MAX_ITEMS) {
        *extra = "…".into();
    }
    items.join(separator)
}

/// An integer, of which only the ends are shown if it is long, and only the size if it is huge.
pub fn integer(integer: &Integer) -> String {
    const DIGITS_AT_EACH_END: usize = 18;
    const MAX_BITS: u64 = 1 << 14;
    let value = integer.widen();
    if value.bits() > MAX_BITS {
        return format!("`<{} bits>`", value.bits());
    }
    let text = value.to_string();
    if text.len() <= 2 * DIGITS_AT_EACH_END {
        return text;
    }
    format!("{}…{}", &text[..DIGITS_AT_EACH_END], &text[text.len() - DIGITS_AT_EACH_END..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_splits_into_what_is_typeset_differently() {
        let found: Vec<_> = pieces("ρ₁₂⊢EXPR`a ⊢ b`inZ(").collect();
        let name = Piece::Name { whole: "ρ₁₂", letter: 'ρ', number: "12".into() };
        let rest = [
            Piece::Turnstile("EXPR"),
            Piece::Code("a ⊢ b"),
            Piece::Word("inZ"),
            Piece::Symbol('('),
        ];
        assert_eq!(found[0], name);
        assert_eq!(found[1..], rest);
    }
}
