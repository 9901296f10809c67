//! An entry of the REPL as it is typed, one line after another, until it is finished.

use super::{Language, aps, fun};
use crate::text::lexical::{self, MAX_NESTING};
use crate::text::source::{MAX_BYTES, Source};
use crate::text::token::Kind;

/// A text up to this size is parsed again at each line, so that a mistake ends it at once. A longer
/// one is parsed only where it could end, which keeps the time linear.
const MAX_REPARSED: usize = 4096;

pub struct Draft {
    language: Language,
    text: String,
    /// How many more brackets and `let`s are opened than closed.
    depth: isize,
    is_in_comment: bool,
    /// Whether the last token needs another after it; `None` if there is no token yet.
    needs_more: Option<bool>,
}

impl Draft {
    pub fn new(language: Language) -> Self {
        Self { language, text: String::new(), depth: 0, is_in_comment: false, needs_more: None }
    }

    pub fn add_line(&mut self, line: &str) {
        self.text.extend([if self.text.is_empty() { "" } else { "\n" }, line]);
        let code = match line.split_once("*)") {
            _ if !self.is_in_comment => line,
            Some((_, rest)) => rest,
            None => return,
        };
        self.is_in_comment = false;
        let has_let = self.language != Language::Aps;
        for token in self.language.tokens(code) {
            self.is_in_comment = token.kind == Kind::UnclosedComment;
            if token.is_code() {
                self.depth += match token.text {
                    "(" | "[" => 1,
                    ")" | "]" => -1,
                    "let" if has_let => 1,
                    "in" if has_let => -1,
                    _ => 0,
                };
                let is_operator = matches!(token.text, "+" | "*" | "=" | "=>" | "⇒" | "in");
                self.needs_more = Some(has_let && is_operator);
            }
        }
    }

    /// Whether it has only spaces and comments.
    pub fn is_blank(&self) -> bool {
        self.needs_more.is_none() && !self.is_in_comment
    }

    /// Whether it lacks only what more lines could bring.
    pub fn is_unfinished(&self) -> bool {
        let (text, is_open) = (&self.text, self.depth > 0 || self.needs_more == Some(true));
        if text.len() > MAX_BYTES || self.is_blank() {
            return false;
        }
        if self.is_in_comment || (is_open && text.len() > MAX_REPARSED) {
            return true;
        }
        lexical::check_nesting(text, &lexical::comments(text), MAX_NESTING).is_ok()
            && match self.language {
                Language::Aps => aps::syntax::is_unfinished(text),
                Language::Exp | Language::Fun => {
                    fun::syntax::is_unfinished(text)
                        && fun::entry::with_semicolon(&Source::new("", text)).is_none()
                }
            }
    }

    pub fn into_text(self) -> String {
        self.text
    }
}
