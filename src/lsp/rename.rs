//! Renaming, which is refused if it would change what any name means.

use gen_lsp_types::{Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::document::Document;
use super::navigation::symbol_at;
use super::outline::Outline;
use crate::front::aps::syntax::tokens;
use crate::text::diagnostic::wording::quote;
use crate::text::token::Kind;

pub fn prepare(document: &Document, params: TextDocumentPositionParams) -> Option<Range> {
    symbol_at(document, &params)?;
    Some(document.range(document.outline().at(document.offset(params.position))?.span))
}

pub fn rename(document: &Document, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let symbol = symbol_at(document, &params.text_document_position_params)
        .ok_or("only a name that the program defines can be renamed")?;
    let name = params.new_name.as_str();
    if !tokens(name).next().is_some_and(|first| first.kind == Kind::Name && first.text == name) {
        let rule = "a name is a letter, then letters and digits, and is not a keyword";
        return Err(format!("{} cannot be a name: {rule}", quote(name)));
    }
    let (text, before) = (document.source.text(), document.outline());
    let (mut renamed, mut copied) = (String::new(), 0);
    for span in before.uses(symbol) {
        renamed.extend([&text[copied..span.start as usize], name]);
        copied = span.end as usize;
    }
    renamed.push_str(&text[copied..]);
    let after = Outline::of(&renamed);
    let mut pairs = before.occurrences.iter().zip(&after.occurrences);
    if let Some((captured, _)) = pairs.find(|(before, after)| before.target != after.target) {
        let line = document.source.position(captured.span.start).line;
        return Err(format!("the name on line {line} would then mean another {}", quote(name)));
    }
    Ok(document.edit(before.uses(symbol).map(|span| (span, name))))
}
