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

/// The keywords that start a command of APS.
pub const COMMANDS: &[&str] =
    &["CONST", "FUN", "VAR", "PROC", "ECHO", "SET", "IF", "WHILE", "CALL", "RETURN"];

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

/// Unicode's spaces, and the two of zero width that it does not count as such.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}')
}
