//! Diagnostics, their quick fixes, and formatting, in the protocol's terms.

use gen_lsp_types::{
    self as protocol, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, DiagnosticTag, PublishDiagnosticsParams, TextEdit,
};
use serde_json::{Value, json};

use super::capabilities::{APPLY_EDIT, Capabilities};
use super::document::Document;
use crate::front;
use crate::text::diagnostic::fix::Fix;
use crate::text::diagnostic::{Code, Diagnostic};
use crate::text::source::Span;

pub fn publish(document: &Document, client: &Capabilities) -> PublishDiagnosticsParams {
    PublishDiagnosticsParams {
        uri: document.uri.clone(),
        version: client.diagnostic_versions.then_some(document.version),
        diagnostics: document
            .diagnostics()
            .iter()
            .map(|it| convert(document, it, client))
            .collect(),
    }
}

fn convert(
    document: &Document,
    diagnostic: &Diagnostic,
    client: &Capabilities,
) -> protocol::Diagnostic {
    let mut lines = vec![diagnostic.message.to_string(), diagnostic.labels[0].text.clone()];
    if !client.related_information {
        let line = |span: Span| document.source.position(span.start).line;
        let labels = diagnostic.labels[1..].iter();
        lines.extend(labels.map(|label| format!("line {}: {}", line(label.span), label.text)));
    }
    lines.extend(diagnostic.note());
    let help = diagnostic.help.iter().chain(diagnostic.verified_fixes().map(|fix| &fix.title));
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
        tags: (client.unnecessary_tag && diagnostic.code == Code::Unused)
            .then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: client.related_information.then(|| related.collect()),
        ..protocol::Diagnostic::default()
    }
}

/// The fixes of the diagnostics on the lines asked about, since a cursor is seldom exactly on one.
pub fn quick_fixes(
    document: &Document,
    params: CodeActionParams,
    client: &Capabilities,
) -> Vec<Value> {
    let is_wanted =
        params.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QuickFix));
    if !is_wanted || !(client.fixes_as_actions || client.fixes_as_commands) {
        return Vec::new();
    }
    let is_near = |diagnostic: &&Diagnostic| {
        let range = document.range(diagnostic.span);
        range.start.line <= params.range.end.line && params.range.start.line <= range.end.line
    };
    let near = document.diagnostics().iter().filter(is_near);
    let fixes =
        near.flat_map(|diagnostic| diagnostic.verified_fixes().map(move |fix| (diagnostic, fix)));
    let action = |(diagnostic, fix): (&Diagnostic, &Fix)| {
        let title = format!("{}: {}", diagnostic.message, fix.title);
        let edit = document.edit(fix.edits.iter().map(|it| (it.span, &*it.replacement)));
        if client.fixes_as_actions {
            let diagnostics = [convert(document, diagnostic, client)];
            json!({ "title": title, "kind": "quickfix", "diagnostics": diagnostics, "edit": edit })
        } else {
            json!({ "title": title, "command": APPLY_EDIT, "arguments": [edit] })
        }
    };
    fixes.map(action).collect()
}

/// `None` leaves a file with a syntax error as it is.
pub fn format(document: &Document) -> Result<Option<Vec<TextEdit>>, String> {
    if !document.is_exact {
        return Err(
            "the file has characters that are not Unicode, which formatting would lose".into()
        );
    }
    let old = document.source.text();
    Ok(front::format(&document.source).ok().map(|new| {
        let range = document.range(Span::new(0, old.len()));
        let new_text = document.source.with_line_ends(&new);
        if new == old { Vec::new() } else { vec![TextEdit { range, new_text }] }
    }))
}
