//! Completion: the keywords that can come next, and the names in scope.

use gen_lsp_types::{CompletionItem, CompletionItemKind, TextDocumentPositionParams};

use super::capabilities::Capabilities;
use super::document::Document;
use super::navigation::primitives;
use crate::front::aps::syntax::{COMMANDS, KEYWORDS};
use crate::front::{Language, fun};
use crate::text::symbols::Role;
use crate::text::token::{Kind, Token};

pub fn complete(
    document: &Document,
    params: TextDocumentPositionParams,
    client: &Capabilities,
) -> Vec<CompletionItem> {
    let offset = document.offset(params.position);
    let mut previous = "";
    for token in document.tokens().take_while(|token| token.span.start < offset) {
        if is_comment_around(token, offset) {
            return Vec::new();
        }
        // The word being typed says nothing of the place that it is in.
        let is_being_typed =
            matches!(token.kind, Kind::Name | Kind::Keyword) && offset <= token.span.end;
        if token.is_code() && !is_being_typed {
            previous = token.text;
        }
    }
    let keywords = |words: &[&str]| -> Vec<_> {
        words.iter().map(|word| item(word, CompletionItemKind::Keyword, "")).collect()
    };
    let names_and = |words| [names(document, offset, client), keywords(words)].concat();
    match (document.language(), previous) {
        (Language::Aps, ";") => keywords(COMMANDS),
        (Language::Aps, "[") => keywords(&[COMMANDS, &["var"]].concat()),
        (Language::Aps, "FUN" | "PROC") => keywords(&["REC"]),
        (Language::Aps, "" | "CONST" | "VAR" | "REC" | "var") => Vec::new(),
        (Language::Aps, ":" | "*" | "vec") => keywords(&["int", "bool"]),
        (Language::Aps, "->") => keywords(&["int", "bool", "void"]),
        (Language::Aps, _) => names_and(&KEYWORDS[COMMANDS.len()..]),
        (_, "let" | "val" | "fun" | "fn") => Vec::new(),
        _ => names_and(&fun::syntax::KEYWORDS),
    }
}

/// Whether what is typed at an offset, after the token's start, becomes part of a comment.
fn is_comment_around(token: Token<'_>, offset: u32) -> bool {
    let is_open = token.kind == Kind::UnclosedComment || token.text.starts_with('#');
    !token.is_code() && offset < token.span.end + u32::from(is_open)
}

fn names(document: &Document, offset: u32, client: &Capabilities) -> Vec<CompletionItem> {
    let constant = if client.newer_completion_kinds {
        CompletionItemKind::Constant
    } else {
        CompletionItemKind::Value
    };
    let visible = document.symbols().visible_at(offset);
    let defined = visible.iter().map(|symbol| {
        let kind = match symbol.role {
            Role::Constant => constant,
            Role::Function | Role::Procedure => CompletionItemKind::Function,
            Role::Variable | Role::Parameter | Role::VarParameter => CompletionItemKind::Variable,
        };
        item(&symbol.text, kind, &symbol.ty)
    });
    let is_hidden = |name: &str| visible.iter().any(|symbol| &*symbol.text == name);
    let primitives = primitives(document).filter(|(name, _)| !is_hidden(name)).map(|(name, ty)| {
        item(name, if ty == "bool" { constant } else { CompletionItemKind::Function }, ty)
    });
    defined.chain(primitives).collect()
}

fn item(label: &str, kind: CompletionItemKind, ty: &str) -> CompletionItem {
    let (label, detail) = (label.into(), (!ty.is_empty()).then(|| ty.into()));
    CompletionItem { label, kind: Some(kind), detail, ..CompletionItem::default() }
}
