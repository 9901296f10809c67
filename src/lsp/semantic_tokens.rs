//! Semantic tokens, from which an editor with no grammar for these languages can colour them.

use gen_lsp_types::Position;
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::document::Document;
use super::outline::{Role, Target};
use crate::front::aps::check::PRIMITIVES;
use crate::text::token::{Kind, Token, tokens};

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Type,
    Number,
    Comment,
    Function,
    Variable,
    Parameter,
}

const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 1 << 1;
const PRIMITIVE: u32 = 1 << 2;

pub fn legend() -> Value {
    json!({
        "tokenTypes": ["keyword", "type", "number", "comment", "function", "variable", "parameter"],
        "tokenModifiers": ["declaration", "readonly", "defaultLibrary"],
    })
}

pub fn semantic_tokens(document: &Document, _: IgnoredAny) -> Value {
    let is_aps = document.is_aps();
    let mut data = Vec::new();
    let mut last = Position::default();
    for token in tokens(document.source.text()) {
        let classified = match token.kind {
            Kind::Comment | Kind::UnclosedComment => (Class::Comment, 0),
            Kind::Number => (Class::Number, 0),
            Kind::Symbol | Kind::Stray => continue,
            Kind::Name | Kind::Keyword if is_aps => classify_aps(document, token),
            Kind::Name | Kind::Keyword => classify_fun(token),
        };
        // Not every editor takes a token of several lines, so a comment is sent line by line.
        let mut offset = token.span.start as usize;
        for line in token.text.split('\n') {
            let start = document.position(offset as u32);
            offset += line.len() + 1;
            if !line.is_empty() {
                let origin = if start.line == last.line { last.character } else { 0 };
                let (class, modifiers) = classified;
                let length = line.encode_utf16().count() as u32;
                data.extend([start.line - last.line, start.character - origin, length]);
                data.extend([class as u32, modifiers]);
                last = start;
            }
        }
    }
    json!({ "data": data })
}

fn classify_aps(document: &Document, word: Token<'_>) -> (Class, u32) {
    if word.kind == Kind::Keyword {
        let is_type = matches!(word.text, "int" | "bool" | "vec");
        return (if is_type { Class::Type } else { Class::Keyword }, 0);
    }
    match document.outline().at(word.span.start).map(|it| it.target) {
        Some(Target::Symbol(symbol)) => {
            let symbol = &document.outline().symbols[symbol];
            let declaration = if symbol.name == word.span { DECLARATION } else { 0 };
            match symbol.role {
                Role::Constant => (Class::Variable, declaration | READ_ONLY),
                Role::Variable => (Class::Variable, declaration),
                Role::Function | Role::Procedure => (Class::Function, declaration),
                Role::Parameter => (Class::Parameter, declaration | READ_ONLY),
                Role::VarParameter => (Class::Parameter, declaration),
            }
        }
        Some(Target::Type) => (Class::Type, 0),
        _ => match PRIMITIVES.iter().find(|it| it.0 == word.text) {
            Some((_, _, "bool")) => (Class::Variable, PRIMITIVE | READ_ONLY),
            Some(_) => (Class::Function, PRIMITIVE),
            None => (Class::Variable, 0),
        },
    }
}

fn classify_fun(word: Token<'_>) -> (Class, u32) {
    let is_keyword = matches!(word.text, "let" | "in" | "fn" | "val" | "fun" | "end");
    (if is_keyword { Class::Keyword } else { Class::Variable }, 0)
}
