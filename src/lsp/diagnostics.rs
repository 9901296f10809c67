//! Diagnostics, their quick fixes, and formatting, in the protocol's terms.

use gen_lsp_types::{
    self as protocol, CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, PublishDiagnosticsParams, TextEdit,
};
use serde::de::IgnoredAny;

use super::document::Document;
use crate::front;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

pub fn publish(document: &Document) -> PublishDiagnosticsParams {
    PublishDiagnosticsParams {
        uri: document.uri.clone(),
        version: Some(document.version),
        diagnostics: document.diagnostics().iter().map(|it| convert(document, it)).collect(),
    }
}

fn convert(document: &Document, diagnostic: &Diagnostic) -> protocol::Diagnostic {
    let mut lines = vec![diagnostic.message.to_string(), diagnostic.labels[0].text.clone()];
    lines.extend(diagnostic.note());
    let help = diagnostic.help.iter().chain(diagnostic.fixes.iter().map(|fix| &fix.title));
    lines.extend(help.map(|help| format!("help: {help}")));
    lines.retain(|line| !line.is_empty());
    let related = diagnostic.labels[1..].iter().map(|label| DiagnosticRelatedInformation {
        location: document.location(label.span),
        message: label.text.clone(),
    });
    let severity =
        if diagnostic.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
    protocol::Diagnostic {
        range: document.range(diagnostic.span),
        severity: Some(severity),
        code: Some(diagnostic.code.as_str().into()),
        source: Some("apsc".into()),
        message: lines.join("\n").into(),
        tags: (diagnostic.code == Code::Unused).then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: Some(related.collect()),
        ..protocol::Diagnostic::default()
    }
}

/// The fixes of the diagnostics on the lines asked about, since a cursor is seldom exactly on one.
pub fn quick_fixes(document: &Document, params: CodeActionParams) -> Vec<CodeAction> {
    let is_near = |diagnostic: &&Diagnostic| {
        let range = document.range(diagnostic.span);
        range.start.line <= params.range.end.line && params.range.start.line <= range.end.line
    };
    let near = document.diagnostics().iter().filter(is_near);
    near.flat_map(|diagnostic| {
        diagnostic.fixes.iter().map(|fix| CodeAction {
            title: format!("{}: {}", diagnostic.message, fix.title),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![convert(document, diagnostic)]),
            edit: Some(document.edit(fix.edits.iter().map(|it| (it.span, &*it.replacement)))),
            ..CodeAction::default()
        })
    })
    .collect()
}

/// `None` leaves a file with a syntax error as it is.
pub fn format(document: &Document, _: IgnoredAny) -> Option<Vec<TextEdit>> {
    let (old, new) = (document.source.text(), front::format(&document.source).ok()?);
    let range = document.range(Span::new(0, old.len()));
    let new_text = document.source.with_line_ends(&new);
    Some(if new == old { Vec::new() } else { vec![TextEdit { range, new_text }] })
}
