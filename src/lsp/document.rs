//! An open file, what is worked out about it on demand, and its positions as the protocol counts
//! them: from zero, in UTF-16 units.

use std::cell::OnceCell;

use gen_lsp_types::{
    Location, Position, Range, TextDocumentContentChangeEvent as Change, TextDocumentItem,
    TextEdit, Uri, WorkspaceEdit,
};

use super::outline::Outline;
use crate::front::{self, Language};
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub source: Source,
    pub settings: Settings,
    /// Whether the editor has the diagnostics of this version.
    pub is_published: bool,
    /// The offsets of the characters that take two UTF-16 units.
    wide_characters: Vec<u32>,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    outline: OnceCell<Outline>,
}

impl Document {
    pub fn open(item: TextDocumentItem, settings: Settings) -> Self {
        // The name decides the language, and a buffer that is not saved yet has only its kind.
        let name = match String::from(item.language_id).as_str() {
            kind @ ("fun" | "exp") if !item.uri.0.ends_with(".exp") => format!("buffer.{kind}"),
            _ => item.uri.0.clone(),
        };
        Self::new(item.uri, item.version, Source::new(name, item.text), settings)
    }

    fn new(uri: Uri, version: i32, source: Source, settings: Settings) -> Self {
        let wide = source.text().char_indices().filter(|(_, character)| character.len_utf16() == 2);
        let wide_characters = wide.map(|(offset, _)| offset as u32).collect();
        let (is_published, diagnostics, outline) = Default::default();
        Self { uri, version, source, settings, is_published, wide_characters, diagnostics, outline }
    }

    pub fn change(&mut self, change: Change, version: i32) {
        let text = match change {
            Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
            Change::TextDocumentContentChangePartial(edit) => {
                let mut text = self.source.text().to_owned();
                text.replace_range(self.span(edit.range).range(), &edit.text);
                text
            }
        };
        let source = Source::new(self.source.name(), text);
        *self = Self::new(self.uri.clone(), version, source, self.settings);
    }

    pub fn is_aps(&self) -> bool {
        Language::of(&self.source) == Language::Aps
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| front::analyse(&self.source, self.settings).diagnostics)
    }

    /// Empty for Exp and Fun.
    pub fn outline(&self) -> &Outline {
        self.outline
            .get_or_init(|| Outline::of(if self.is_aps() { self.source.text() } else { "" }))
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
