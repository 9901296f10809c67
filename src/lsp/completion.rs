//! Completion: the commands where one starts, and elsewhere the names in scope.

use gen_lsp_types::{CompletionItem, CompletionItemKind, TextDocumentPositionParams};
use rustc_hash::FxHashSet;

use super::capabilities::Capabilities;
use super::document::Document;
use super::outline::Role;
use crate::front::aps::check::PRIMITIVES;
use crate::front::aps::syntax::{COMMANDS, KEYWORDS, tokens};
use crate::text::token::Kind;

pub fn complete(
    document: &Document,
    params: TextDocumentPositionParams,
    client: &Capabilities,
) -> Vec<CompletionItem> {
    let offset = document.offset(params.position);
    let before = &document.source.text()[..offset as usize];
    let in_comment = tokens(before).last().is_some_and(|last| {
        last.kind == Kind::UnclosedComment
            || (last.text.starts_with('#') && last.span.end == offset)
    });
    if in_comment || !document.is_aps() {
        return Vec::new();
    }
    // The word being typed says nothing of the place that it is in.
    let context = before.trim_end_matches(|it: char| it.is_ascii_alphanumeric());
    let previous = tokens(context).filter(|it| it.kind != Kind::Comment).last();
    let keywords = |words: &[&str]| -> Vec<_> {
        words.iter().map(|word| item(word, CompletionItemKind::Keyword, None)).collect()
    };
    match previous.map_or("", |token| token.text) {
        ";" => keywords(COMMANDS),
        "[" => keywords(&[COMMANDS, &["var"]].concat()),
        "FUN" | "PROC" => keywords(&["REC"]),
        "" | "CONST" | "VAR" | "REC" | "var" => Vec::new(),
        ":" | "*" | "vec" => keywords(&["int", "bool"]),
        "->" => keywords(&["int", "bool", "void"]),
        _ => [names(document, offset, client), keywords(&KEYWORDS[COMMANDS.len()..])].concat(),
    }
}

fn names(document: &Document, offset: u32, client: &Capabilities) -> Vec<CompletionItem> {
    let constant = if client.newer_completion_kinds {
        CompletionItemKind::Constant
    } else {
        CompletionItemKind::Value
    };
    let symbols = document.outline().symbols.iter();
    let mut in_scope: Vec<_> =
        symbols.filter(|it| (it.scope.start..=it.scope.end).contains(&offset)).collect();
    in_scope.sort_by_key(|symbol| symbol.scope.start);
    let defined = in_scope.iter().rev().map(|symbol| {
        let kind = match symbol.role {
            Role::Constant => constant,
            Role::Function | Role::Procedure => CompletionItemKind::Function,
            Role::Variable | Role::Parameter | Role::VarParameter => CompletionItemKind::Variable,
        };
        (document.source.slice(symbol.name), kind, symbol.ty.as_str())
    });
    let primitives = PRIMITIVES.iter().map(|&(name, _, ty)| match ty {
        "bool" => (name, constant, ty),
        _ => (name, CompletionItemKind::Function, ty),
    });
    // Innermost first, so the first of a name is the one that hides the others.
    let mut seen = FxHashSet::default();
    let visible = defined.chain(primitives).filter(|&(name, ..)| seen.insert(name));
    visible.map(|(name, kind, ty)| item(name, kind, Some(ty))).collect()
}

fn item(label: &str, kind: CompletionItemKind, ty: Option<&str>) -> CompletionItem {
    let (label, detail) = (label.into(), ty.map(String::from));
    CompletionItem { label, kind: Some(kind), detail, ..CompletionItem::default() }
}
