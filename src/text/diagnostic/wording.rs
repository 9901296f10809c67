//! Small helpers for the sentences of a diagnostic.

use rustc_hash::FxHashSet;

/// The most characters of the user's text that a sentence quotes.
const MAX_QUOTED: usize = 60;

/// The text between backquotes, cut short if it is long or runs over several lines.
pub fn quote(text: &str) -> String {
    let shown: String = text.chars().take(MAX_QUOTED).take_while(|c| !c.is_control()).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "..." } else { "" })
}

/// "1 argument", "2 arguments".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidate that `word` is most likely a typo for. Of equally near ones, the first.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > MAX_QUOTED {
        return None;
    }
    // One typo in three letters, so that no short name is taken for any other.
    let allowed = word.len() / 3;
    let word = word.to_ascii_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Whether `word` is so surely a typo for `meant`, its nearest candidate, that a fix may say so.
/// `sum` is not one for `sub`, nor `total2` for `total1`, and no other candidate may be as near.
pub fn is_typo<'a>(word: &str, meant: &str, candidates: impl IntoIterator<Item = &'a str>) -> bool {
    const SHORT: usize = 3;
    let lower = word.to_ascii_lowercase();
    let distance = |other: &str| strsim::osa_distance(&lower, &other.to_ascii_lowercase());
    let letters = |name: &str| name.to_ascii_lowercase().replace(char::is_numeric, "");
    let nearest = distance(meant);
    let is_other_number = letters(word) == letters(meant);
    let is_other_word =
        word.len() <= SHORT && strsim::hamming(&lower, &meant.to_ascii_lowercase()) == Ok(1);
    let is_as_near = |other: &str| {
        other != meant && other.len().abs_diff(word.len()) <= nearest && distance(other) == nearest
    };
    (nearest == 0 || !(is_other_number || is_other_word)) && !candidates.into_iter().any(is_as_near)
}

/// The runs of letters and digits in a text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_ascii_alphanumeric())
}

/// A name for a fix to bring in: `wanted`, with a number after it if the text has that word.
pub fn unused_name(text: &str, wanted: &str) -> String {
    let taken: FxHashSet<_> = words(text).filter(|word| word.starts_with(wanted)).collect();
    let numbered = (2..).map(|number| format!("{wanted}{number}"));
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
}
