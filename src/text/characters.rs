//! Characters that belong to none of the languages, and most often come from a word processor, a
//! PDF or another programming language.

use crate::text::diagnostic::wording::quote;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::{Source, Span};

/// Look-alikes of plain characters: what they are called, and what was meant.
const LOOK_ALIKES: [(&str, &str, &str); 5] = [
    ("\u{2212}", "a typographic minus", "-"),
    ("\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2015}\u{FE63}", "a typographic dash", "-"),
    ("\u{2192}\u{27F6}\u{2794}\u{279C}\u{21A6}\u{F0E0}", "a typographic arrow", "->"),
    ("\u{D7}\u{2217}\u{22C6}\u{2715}", "a typographic multiplication sign", "*"),
    ("\u{37E}", "a Greek question mark", ";"),
];

/// Names the character at `offset` if it is a common mistake: typographic punctuation, an
/// accent, a control character, or another language's comment.
pub fn stray_character(source: &Source, offset: u32) -> Option<Diagnostic> {
    let rest = source.text().get(offset as usize..)?;
    let here = Span::new(offset as usize, source.text().len());
    if let Some(comment) = foreign_comment(rest, here) {
        return Some(comment);
    }
    let character = rest.chars().next()?;
    let (span, number) = (here.first(character.len_utf8()), u32::from(character));
    let error = |message: String| Diagnostic::new(Code::StrayCharacter, span, message);
    let (shown, code_point) = (quote(source.slice(span)), format!("U+{number:04X}"));
    if let Some((name, plain)) = look_alike(character) {
        let error = error(format!("{shown} is {name}, not `{plain}`"));
        let title = format!("type a plain `{plain}`");
        return Some(error.label(format!("this is {code_point}")).fix(title, span, plain));
    }
    Some(match character {
        '"' | '\u{201C}' | '\u{201D}' | '\u{AB}' => {
            error("there are no strings in this language".into()).label("unexpected quotation mark")
        }
        _ if character.is_control() || matches!(character, '\u{AD}' | '\u{200C}'..='\u{200F}') => {
            error(format!("unexpected invisible character {code_point}")).fix("remove it", span, "")
        }
        _ if character.is_ascii() => return None,
        _ if character.is_alphabetic() => error(format!("{shown} cannot be part of a name"))
            .label("names use the letters `a` to `z` and `A` to `Z`, without accents"),
        _ => error(format!("unexpected character {shown}"))
            .label(format!("{code_point} is allowed only in a comment")),
    })
}

/// The error for a text that was saved from a terminal with its colours, such as `ESC[32m`. The
/// codes hold a `[`, so no parser could make sense of what follows.
pub fn colour_codes(text: &str, comments: &[Span]) -> Option<Diagnostic> {
    let codes = text.match_indices("\x1B[").filter_map(|(start, opener)| {
        let numbers = &text[start + opener.len()..];
        let rest = numbers.trim_start_matches(|it: char| it.is_ascii_digit() || it == ';');
        rest.starts_with(['m', 'K']).then(|| Span::new(start, text.len() - rest.len() + 1))
    });
    let is_in_comment = |code: &Span| {
        let next = comments.partition_point(|comment| comment.end <= code.start);
        comments.get(next).is_some_and(|comment| comment.start < code.start)
    };
    let first = codes.clone().find(|code| !is_in_comment(code))?;
    let error = Diagnostic::new(Code::StrayCharacter, first, "this is a terminal's colour code");
    Some(error.fix_all("remove all the colour codes", codes.map(|code| (code, ""))))
}

fn look_alike(character: char) -> Option<(&'static str, String)> {
    if let '\u{FF01}'..='\u{FF5E}' = character {
        let plain = char::from_u32(u32::from(character) - 0xFEE0)?;
        return Some(("a full-width character", plain.into()));
    }
    let &(_, name, plain) = LOOK_ALIKES.iter().find(|it| it.0.contains(character))?;
    Some((name, plain.into()))
}

/// `here` is the span of `rest`, which runs to the end of the text.
fn foreign_comment(rest: &str, here: Span) -> Option<Diagnostic> {
    let opener = ["/*", "//", "--", "% ", "%%"].into_iter().find(|it| rest.starts_with(it))?.trim();
    // `-->` is a misdrawn arrow.
    if rest.starts_with("-->") {
        return None;
    }
    let span = here.first(opener.len());
    let error = Diagnostic::new(Code::ForeignComment, span, format!("`{opener}` is not a comment"))
        .label("comments are `# to the end of the line` and `(* like this *)`");
    if opener != "/*" {
        return Some(error.fix("use `#`", span, "#"));
    }
    let Some(length) = rest[2..].find("*/") else { return Some(error) };
    let end = span.end as usize + length;
    Some(error.fix_all("use `(*` and `*)`", [(span, "(*"), (Span::new(end, end + 2), "*)")]))
}
