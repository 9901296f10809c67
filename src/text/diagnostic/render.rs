//! A diagnostic as rustc would lay it out. annotate-snippets draws; this file chooses how much of
//! the source to hand it, so that the cost does not depend on the size of the file or of a line.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use anstream::adapter::strip_str;

use super::{Code, Diagnostic, Fix, Label};
use crate::text::source::{Position, Source, Span};

/// The most bytes of whole lines that are drawn as one piece, and the most in one of those lines.
const MAX_EXCERPT: usize = 16 << 10;
const MAX_LINE: usize = 240;
/// Past those, each label is drawn apart, with this many bytes on each side of its start.
const MARGIN: usize = 50;

pub fn render(diagnostic: &Diagnostic, source: &Source, colour: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&*diagnostic.message).id(diagnostic.code.as_str());
    let main = show_labels(Group::with_title(title), diagnostic, source)
        .elements(diagnostic.note().map(|note| Level::NOTE.message(note)))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    let mut report = vec![main];
    report.extend(diagnostic.verified_fixes().map(|fix| show_fix(fix, source)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let drawn = renderer.render(&report) + "\n\n";
    // A snippet that follows its own origin gets a second, empty one.
    drawn.split_inclusive('\n').filter(|line| strip_str(line).to_string().trim() != ":::").collect()
}

fn show_labels<'a>(group: Group<'a>, diagnostic: &'a Diagnostic, source: &'a Source) -> Group<'a> {
    let origin = |span: Span| {
        let Position { line, column } = source.position(span.start);
        Origin::path(shown_name(source)).line(line as usize).char_column(column as usize)
    };
    if matches!(diagnostic.code, Code::Empty | Code::NotText | Code::TooLarge) {
        return group.element(origin(diagnostic.span));
    }
    let annotate = |(index, label): (usize, &'a Label), excerpt: Span| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
        kind.span(within(label.span, excerpt)).label(text)
    };
    let labels = diagnostic.labels.iter().enumerate();
    if let Some(lines) = whole_lines(source, diagnostic.labels.iter().map(|label| label.span)) {
        let annotations = labels.map(|label| annotate(label, lines));
        let snippet = snippet(source, lines).path(shown_name(source));
        return group.element(snippet.annotations(annotations));
    }
    // A cropped line has lost its columns, so the position is given apart from it.
    labels.fold(group, |group, label @ (_, &Label { span, .. })| {
        let excerpt = around(source, span.start);
        let snippet = snippet(source, excerpt).annotation(annotate(label, excerpt));
        group.element(origin(span)).element(snippet)
    })
}

fn show_fix<'a>(fix: &'a Fix, source: &'a Source) -> Group<'a> {
    let lines = whole_lines(source, fix.edits.iter().map(|edit| edit.span));
    Group::with_title(Level::HELP.secondary_title(&fix.title)).elements(lines.map(|lines| {
        let patches =
            fix.edits.iter().map(|it| Patch::new(within(it.span, lines), &it.replacement));
        snippet(source, lines).path(shown_name(source)).patches(patches)
    }))
}

/// annotate-snippets keeps the control characters of a text from the terminal, but not a path's.
fn shown_name(source: &Source) -> String {
    source.name().replace(char::is_control, "\u{FFFD}")
}

fn snippet<'a, T: Clone>(source: &'a Source, excerpt: Span) -> Snippet<'a, T> {
    Snippet::source(source.slice(excerpt)).line_start(source.position(excerpt.start).line as usize)
}

/// The lines that hold all the spans, unless they are too many or too long to draw.
fn whole_lines(source: &Source, spans: impl Iterator<Item = Span> + Clone) -> Option<Span> {
    let line_at = |offset: u32| source.line(source.position(offset).line);
    let first = line_at(spans.clone().map(|span| span.start).min()?);
    let lines = first.to(line_at(spans.map(|span| span.end).max()?));
    let text = source.slice(lines);
    (text.len() <= MAX_EXCERPT && text.lines().all(|line| line.len() <= MAX_LINE)).then_some(lines)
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
