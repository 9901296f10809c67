//! A diagnostic as rustc would lay it out. annotate-snippets draws; this file chooses how much of
//! the source to hand it, so that the cost does not depend on the size of the file or of a line.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};

use super::{Code, Diagnostic, Fix, Label};
use crate::source::{Source, Span};

/// The most bytes of whole lines that are drawn as one piece.
const MAX_EXCERPT: usize = 16 << 10;
/// The longest line that a suggested fix reprints.
const MAX_PATCHED_LINE: usize = 200;
/// How many bytes of a longer excerpt are kept on each side of a label's start.
const MARGIN: usize = 50;

pub fn render(diagnostic: &Diagnostic, source: &Source, colour: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&*diagnostic.message).id(diagnostic.code.as_str());
    let mut main = show_labels(Group::with_title(title), diagnostic, source);
    main = main.elements(diagnostic.note().map(|note| Level::NOTE.message(note)));
    main = main.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    let mut report = vec![main];
    report.extend(diagnostic.fixes.iter().map(|fix| show_fix(fix, source)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&report) + "\n\n"
}

fn show_labels<'a>(group: Group<'a>, diagnostic: &'a Diagnostic, source: &'a Source) -> Group<'a> {
    let position = source.position(diagnostic.span.start);
    let origin = Origin::path(shown_name(source))
        .line(position.line as usize)
        .char_column(position.column as usize);
    if matches!(diagnostic.code, Code::Empty | Code::NotText | Code::TooLarge) {
        return group.element(origin);
    }
    let annotate = |(index, label): (usize, &'a Label), excerpt: Span| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
        kind.span(within(label.span, excerpt)).label(text)
    };
    let labels = diagnostic.labels.iter().enumerate();
    let lines = whole_lines(source, diagnostic.labels.iter().map(|label| label.span));
    if lines.range().len() <= MAX_EXCERPT {
        let annotations = labels.map(|label| annotate(label, lines));
        return group
            .element(snippet(source, lines).path(shown_name(source)).annotations(annotations));
    }
    // A cropped line has lost its columns, so the position is given apart from it.
    group.element(origin).elements(labels.map(|label| {
        let excerpt = around(source, label.1.span.start);
        snippet(source, excerpt).annotation(annotate(label, excerpt))
    }))
}

fn show_fix<'a>(fix: &'a Fix, source: &'a Source) -> Group<'a> {
    let group = Group::with_title(Level::HELP.secondary_title(&fix.title));
    let lines = whole_lines(source, fix.edits.iter().map(|edit| edit.span));
    if lines.range().len() > MAX_EXCERPT
        || source.slice(lines).lines().any(|line| line.len() > MAX_PATCHED_LINE)
    {
        return group;
    }
    let patches =
        fix.edits.iter().map(|edit| Patch::new(within(edit.span, lines), &edit.replacement));
    group.element(snippet(source, lines).path(shown_name(source)).patches(patches))
}

/// annotate-snippets keeps the control characters of a text from the terminal, but not a path's.
fn shown_name(source: &Source) -> String {
    source.name().replace(char::is_control, "\u{FFFD}")
}

fn snippet<'a, T: Clone>(source: &'a Source, excerpt: Span) -> Snippet<'a, T> {
    Snippet::source(source.slice(excerpt)).line_start(source.position(excerpt.start).line as usize)
}

/// The lines that hold all the spans.
fn whole_lines(source: &Source, spans: impl Iterator<Item = Span> + Clone) -> Span {
    let line_at = |offset: Option<u32>| source.line(source.position(offset.unwrap_or(0)).line);
    line_at(spans.clone().map(|span| span.start).min())
        .to(line_at(spans.map(|span| span.end).max()))
}

/// The part of a line that is near an offset.
fn around(source: &Source, offset: u32) -> Span {
    let (line, text) = (source.line(source.position(offset).line).range(), source.text());
    let start = text.floor_char_boundary((offset as usize).saturating_sub(MARGIN));
    let end = text.ceil_char_boundary(offset as usize + MARGIN);
    Span::new(start.max(line.start), end.min(line.end))
}

/// A span as offsets into an excerpt, cut to fit it.
fn within(span: Span, excerpt: Span) -> std::ops::Range<usize> {
    let offset = |at: u32| (at.clamp(excerpt.start, excerpt.end) - excerpt.start) as usize;
    offset(span.start)..offset(span.end)
}
