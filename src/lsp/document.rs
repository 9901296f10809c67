//! An open file, what is worked out about it on demand, and its positions as the protocol counts
//! them: from zero, in UTF-16 units.

use std::cell::OnceCell;

use gen_lsp_types::{
    Location, Position, Range, TextDocumentContentChangeEvent as Change, TextDocumentItem,
    TextEdit, Uri, WorkspaceEdit,
};

use super::uri;
use crate::front::{self, Language};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};
use crate::text::symbols::Symbols;
use crate::text::token::Token;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub source: Source,
    pub settings: Settings,
    /// False if the editor's text has characters that are not Unicode, which were replaced.
    pub is_exact: bool,
    /// Whether the editor has the diagnostics of this version.
    pub is_published: bool,
    /// The offsets of the characters that take two UTF-16 units.
    wide_characters: Vec<u32>,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    symbols: OnceCell<Symbols>,
}

impl Document {
    pub fn open(item: TextDocumentItem, settings: Settings, is_exact: bool) -> Self {
        let mut name = uri::file_name(&item.uri.0);
        // The name decides the language, and a buffer that is not saved yet has only its kind.
        let kind = String::from(item.language_id);
        if matches!(&*kind, "fun" | "exp") && Language::of(&Source::new(&name, "")) != Language::Exp
        {
            name = format!("buffer.{kind}");
        }
        Self::new(item.uri, item.version, Source::new(name, item.text), settings, is_exact)
    }

    fn new(uri: Uri, version: i32, source: Source, settings: Settings, is_exact: bool) -> Self {
        let wide = source.text().char_indices().filter(|(_, character)| character.len_utf16() == 2);
        Self {
            wide_characters: wide.map(|(offset, _)| offset as u32).collect(),
            uri,
            version,
            source,
            settings,
            is_exact,
            is_published: false,
            diagnostics: OnceCell::new(),
            symbols: OnceCell::new(),
        }
    }

    pub fn change(&mut self, change: Change, version: i32, mut is_exact: bool) {
        let text = match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
            Change::TextDocumentContentChangePartial(edit) => {
                is_exact &= self.is_exact;
                let (text, replaced) = (self.source.text(), self.span(edit.range).range());
                let kept = |part: &str| self.source.with_line_ends(part);
                kept(&text[..replaced.start]) + &edit.text + &kept(&text[replaced.end..])
            }
        };
        let source = Source::new(self.source.name(), text);
        *self = Self::new(self.uri.clone(), version, source, self.settings, is_exact);
    }

    pub fn set_settings(&mut self, settings: Settings) {
        let (uri, source) = (self.uri.clone(), self.source.clone());
        *self = Self::new(uri, self.version, source, settings, self.is_exact);
    }

    pub fn language(&self) -> Language {
        Language::of(&self.source)
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| front::analyse(&self.source, self.settings).diagnostics)
    }

    /// Comments included. A text that is too large to be a program has none.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        self.language().tokens(if self.source.is_too_large() { "" } else { self.source.text() })
    }

    pub fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| front::symbols(&self.source, self.settings))
    }

    /// A position past the end of its line, or of the text, is that end.
    pub fn offset(&self, position: Position) -> u32 {
        let line = self.source.line(position.line.saturating_add(1));
        let mut units = 0;
        let past = self.source.slice(line).char_indices().find(|(_, character)| {
            units += character.len_utf16() as u32;
            units > position.character
        });
        past.map_or(line.end, |(offset, _)| line.start + offset as u32)
    }

    pub fn span(&self, range: Range) -> Span {
        let start = self.offset(range.start);
        Span { start, end: self.offset(range.end).max(start) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let position = self.source.position(offset);
        let wide_before = |offset| self.wide_characters.partition_point(|&wide| wide < offset);
        let wide = wide_before(offset) - wide_before(self.source.line(position.line).start);
        Position { line: position.line - 1, character: position.column - 1 + wide as u32 }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: self.uri.clone(), range: self.range(span) }
    }

    pub fn edit<'a>(&self, edits: impl Iterator<Item = (Span, &'a str)>) -> WorkspaceEdit {
        let edits =
            edits.map(|(span, text)| TextEdit { range: self.range(span), new_text: text.into() });
        let changes = Some([(self.uri.clone(), edits.collect())].into());
        WorkspaceEdit { changes, ..WorkspaceEdit::default() }
    }
}
