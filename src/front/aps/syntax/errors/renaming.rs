//! Words that cannot be names. Each gets one error, whose fix renames it everywhere.

use super::site::Site;
use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

/// Letters with an accent, and the letter without it.
const ACCENTS: [(&str, char); 7] = [
    ("àâäá", 'a'),
    ("éèêë", 'e'),
    ("îïìí", 'i'),
    ("ôöòó", 'o'),
    ("ùûüú", 'u'),
    ("ç", 'c'),
    ("ñ", 'n'),
];

pub fn keyword_as_name(site: &Site<'_>, keyword: Token<'_>) -> Diagnostic {
    let word = keyword.text;
    let message = format!("`{word}` is a keyword, and cannot be a name");
    let error =
        Diagnostic::new(Code::KeywordAsName, keyword.span, message).label("expected a name");
    let is_name = |around: &&[Token<'_>]| match (around[0].text, around[1].text, around[2]) {
        (_, found, _) if found != word => false,
        ("[" | ",", "var", next) => next.kind != Kind::Name,
        ("(", "vec", next) => !matches!(next.text, "int" | "bool" | "("),
        ("(", "adr", _) => false,
        _ => matches!(word, "var" | "vec" | "adr"),
    };
    let uses: Vec<_> =
        site.tokens.windows(3).filter(is_name).map(|around| around[1].span).collect();
    let name = site.unused_name(&format!("{word}1"));
    if uses.is_empty() {
        return error.help(format!("choose another, such as `{name}`"));
    }
    rename(error, &uses, &name)
}

/// Adds a fix to the error for a character, such as `_` or `é`, in the middle of a word.
pub fn with_plain_name(site: &Site<'_>, error: Diagnostic) -> Diagnostic {
    let is_part = |token: &Token<'_>| {
        token.text.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '\'' | '?' | '-'))
    };
    let touch = |one: &Token<'_>, two: &Token<'_>| {
        one.span.end == two.span.start && is_part(one) && is_part(two)
    };
    let words = site.tokens.chunk_by(touch).filter_map(super::phrases::span_of_all);
    let Some(word) = words.clone().find(|word| word.end > site.found.span.start) else {
        return error;
    };
    let word = site.source.slice(word);
    let uses: Vec<_> = words.filter(|&other| site.source.slice(other) == word).collect();
    match plain_name(word) {
        Some(name) => rename(error, &uses, &site.unused_name(&name)),
        None => error,
    }
}

/// `is_even` becomes `isEven`, and `été` becomes `ete`.
fn plain_name(word: &str) -> Option<String> {
    let mut name = String::new();
    let mut starts_word = false;
    for character in word.chars() {
        let letter =
            ACCENTS.iter().find(|it| it.0.contains(character)).map_or(character, |it| it.1);
        match letter {
            '_' | '-' => starts_word = !name.is_empty(),
            '\'' => name.push('2'),
            '?' => {}
            _ if !letter.is_ascii() => return None,
            _ if std::mem::take(&mut starts_word) => name.push(letter.to_ascii_uppercase()),
            _ => name.push(letter),
        }
    }
    name.starts_with(char::is_alphabetic).then_some(name)
}

fn rename(error: Diagnostic, uses: &[Span], name: &str) -> Diagnostic {
    let after = error.span.end;
    let later = uses.iter().copied().filter(|span| span.start >= after);
    let title = format!("rename it {}", quote(name));
    error.also_at(later, "also used here").fix_all(title, uses.iter().map(|&span| (span, name)))
}
