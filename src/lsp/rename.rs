//! Renaming, which is refused if it would change what any name means.

use gen_lsp_types::{Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::document::Document;
use super::navigation::symbol_at;
use crate::front::{self, Language};
use crate::text::diagnostic::fix::{self, Fix};
use crate::text::diagnostic::wording::quote;
use crate::text::source::{MAX_BYTES, Source};
use crate::text::token::Kind;

pub fn prepare(document: &Document, params: TextDocumentPositionParams) -> Option<Range> {
    symbol_at(document, &params)?;
    Some(document.range(document.symbols().at(document.offset(params.position))?.span))
}

pub fn rename(document: &Document, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let symbol = symbol_at(document, &params.text_document_position_params)
        .ok_or("only a name that the program defines can be renamed")?;
    if document.language() == Language::Fun && document.settings.semantics.is_dynamic() {
        return Err("under dynamic scope, only a run shows which definition a name means".into());
    }
    let name = params.new_name.as_str();
    let first = document.language().tokens(name).next();
    if !first.is_some_and(|first| first.kind == Kind::Name && first.text == name) {
        let rule = "a name is a letter, then letters and digits, and is not a keyword";
        return Err(format!("{} cannot be a name: {rule}", quote(name)));
    }
    let uses = || document.symbols().uses(symbol).map(|span| (span, name));
    if uses().count().saturating_mul(name.len()) > MAX_BYTES {
        return Err(format!("the file would grow past {} MiB", MAX_BYTES >> 20));
    }
    let renamed = fix::apply(document.source.text(), &Fix::new("", uses()).edits)
        .ok_or("the uses of this name overlap")?;
    check_same_meaning(document, &Source::new(document.source.name(), renamed), name)?;
    Ok(document.edit(uses()))
}

/// Has the front end read the new text, and compares.
fn check_same_meaning(document: &Document, renamed: &Source, name: &str) -> Result<(), String> {
    let after = front::symbols(renamed, document.settings);
    let mut pairs = document.symbols().occurrences.iter().zip(&after.occurrences);
    if let Some((captured, _)) = pairs.find(|(before, after)| before.target != after.target) {
        let line = document.source.position(captured.span.start).line;
        return Err(format!("the name on line {line} would then mean another {}", quote(name)));
    }
    // An edition may have the new name as a keyword.
    let errors = |source| {
        let diagnostics = front::verdict(source, document.settings).diagnostics;
        diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error())
    };
    let known: Vec<_> = errors(&document.source).map(|error| error.code).collect();
    match errors(renamed).find(|error| !known.contains(&error.code)) {
        Some(error) => Err(format!("that would be an error: {}", error.message)),
        None => Ok(()),
    }
}
