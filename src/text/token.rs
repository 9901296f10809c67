//! Tokens and names. Each language's grammar says what its tokens are.

use std::rc::Rc;

use pest::{Parser, RuleType};

use crate::text::source::Span;

/// A name, as a syntax tree holds it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

impl Name {
    /// Whether it stands for something that a text with a syntax error lacks.
    pub fn is_missing(&self) -> bool {
        self.text.is_empty()
    }
}

/// The words that cannot be names.
pub const KEYWORDS: [&str; 17] = [
    "CONST", "FUN", "VAR", "PROC", "ECHO", "SET", "IF", "WHILE", "CALL", "RETURN", "REC", "if",
    "bool", "int", "vec", "var", "adr",
];
/// The keywords that start a command.
pub const COMMANDS: &[&str] = KEYWORDS.split_at(10).0;

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Number,
    Symbol,
    Comment,
    /// A `(*` and all that follows it, when no `*)` does.
    UnclosedComment,
    /// A character that starts no token of the language.
    Stray,
}

/// Cuts a text into tokens with a grammar's rule, which reads the next few of them. Reading them
/// all at once would take several times the memory.
pub fn read<Grammar: Parser<Rule>, Rule: RuleType>(
    text: &str,
    next_few: Rule,
    kind: fn(Rule) -> Kind,
) -> impl Iterator<Item = Token<'_>> + Clone {
    let mut offset = 0;
    let batches = std::iter::from_fn(move || {
        let start = offset;
        let batch = Grammar::parse(next_few, &text[start..]).ok()?.next()?;
        offset += batch.as_span().end();
        (offset > start).then(|| {
            batch.into_inner().map(move |pair| {
                let span = Span::new(start + pair.as_span().start(), start + pair.as_span().end());
                Token { kind: kind(pair.as_rule()), text: pair.as_str(), span }
            })
        })
    });
    batches.flatten()
}

impl Token<'_> {
    pub fn is_code(self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::UnclosedComment)
    }

    pub fn starts_command(self) -> bool {
        COMMANDS.contains(&self.text)
    }

    pub fn starts_expression(self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Number) || matches!(self.text, "(" | "[")
    }
}

/// Every token, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let rest = text[offset..].trim_start_matches(is_space);
        let start = text.len() - rest.len();
        let (kind, length) = first_token(rest)?;
        offset = start + length;
        Some(Token { kind, text: &rest[..length], span: Span::new(start, offset) })
    })
}

/// Every token but the comments.
pub fn code_tokens(text: &str) -> impl Iterator<Item = Token<'_>> + Clone {
    tokens(text).filter(|token| !matches!(token.kind, Kind::Comment | Kind::UnclosedComment))
}

/// Unicode's spaces, and the two of zero width that it does not count as such.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}')
}

fn first_token(text: &str) -> Option<(Kind, usize)> {
    let bytes = text.as_bytes();
    let run = |belongs: fn(&u8) -> bool| 1 + bytes[1..].iter().take_while(|b| belongs(b)).count();
    Some(match bytes {
        [b'#', ..] => (Kind::Comment, text.find('\n').unwrap_or(text.len())),
        [b'(', b'*', ..] => match text[2..].find("*)") {
            Some(length) => (Kind::Comment, length + 4),
            None => (Kind::UnclosedComment, text.len()),
        },
        [b'[' | b']' | b'(' | b')' | b';' | b':' | b',' | b'*', ..] => (Kind::Symbol, 1),
        [b'-', b'>', ..] => (Kind::Symbol, 2),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => (Kind::Number, run(u8::is_ascii_digit)),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let length = run(u8::is_ascii_alphanumeric);
            (if KEYWORDS.contains(&&text[..length]) { Kind::Keyword } else { Kind::Name }, length)
        }
        _ => (Kind::Stray, text.chars().next()?.len_utf8()),
    })
}
