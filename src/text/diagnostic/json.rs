//! A diagnostic as one JSON object. docs/diagnostics.md describes the fields, which tools rely on.

use serde_json::{Value, json};

use super::fix::{Edit, Fix};
use super::{Diagnostic, Label};
use crate::text::source::{Source, Span};

pub fn to_json(diagnostic: &Diagnostic, source: &Source) -> Value {
    let point = |offset: u32| {
        let position = source.position(offset);
        json!({ "line": position.line, "column": position.column })
    };
    let span = |span: Span| json!({ "start": point(span.start), "end": point(span.end) });
    let label = |(index, label): (usize, &Label)| {
        let is_primary = index == 0;
        json!({ "span": span(label.span), "message": label.text, "primary": is_primary })
    };
    let edit = |edit: &Edit| json!({ "span": span(edit.span), "replacement": edit.replacement });
    let fix = |fix: &Fix| {
        let edits: Vec<_> = fix.edits.iter().map(edit).collect();
        json!({ "message": fix.title, "edits": edits })
    };
    json!({
        "file": source.name(),
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code.as_str(),
        "message": diagnostic.message,
        "span": span(diagnostic.span),
        "labels": diagnostic.labels.iter().enumerate().map(label).collect::<Vec<_>>(),
        "rule": diagnostic.rule,
        "help": diagnostic.help,
        "fixes": diagnostic.verified_fixes().map(fix).collect::<Vec<_>>(),
        "rendered": diagnostic.render(source, false),
    })
}
