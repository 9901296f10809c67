//! Semantic tokens, from which an editor with no grammar for these languages can colour them.

use gen_lsp_types::Position;
use serde::Serialize;
use serde_json::{Value, json};

use super::document::Document;
use super::navigation::primitives;
use crate::text::symbols::{Role, Target};
use crate::text::token::{Kind, Token};

const TYPES: [&str; 7] =
    ["keyword", "type", "number", "comment", "function", "variable", "parameter"];
const MODIFIERS: [&str; 3] = [DECLARATION, READ_ONLY, PRIMITIVE];
const DECLARATION: &str = "declaration";
const READ_ONLY: &str = "readonly";
const PRIMITIVE: &str = "defaultLibrary";

/// A token's type and its modifiers.
type Class = (&'static str, &'static [&'static str]);

/// The names of types and modifiers that both sides know. A token gives each by its place here.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Legend {
    token_types: Vec<&'static str>,
    token_modifiers: Vec<&'static str>,
}

impl Legend {
    /// An editor that lists none and still asks for tokens gets them all.
    pub fn for_client(client: &Value) -> Self {
        let shared = |ours: &[&'static str], theirs: &Value| {
            let is_known =
                |name: &&str| theirs.as_array().is_none_or(|it| it.contains(&json!(name)));
            ours.iter().copied().filter(is_known).collect()
        };
        Self {
            token_types: shared(&TYPES, &client["tokenTypes"]),
            token_modifiers: shared(&MODIFIERS, &client["tokenModifiers"]),
        }
    }

    /// The number of the type, and a bit for each modifier.
    fn encode(&self, (ty, modifiers): Class) -> Option<[u32; 2]> {
        let ty = self.token_types.iter().position(|&known| known == ty)?;
        let known = self.token_modifiers.iter().enumerate();
        let bits = known.filter(|(_, it)| modifiers.contains(it)).map(|(bit, _)| 1 << bit);
        Some([ty as u32, bits.sum()])
    }
}

pub fn encode(document: &Document, legend: &Legend) -> Value {
    let mut data = Vec::new();
    let mut last = Position::default();
    for token in document.tokens() {
        let class: Class = match token.kind {
            Kind::Symbol | Kind::Stray => continue,
            Kind::Comment | Kind::UnclosedComment => ("comment", &[]),
            Kind::Number => ("number", &[]),
            Kind::Keyword if matches!(token.text, "int" | "bool" | "vec") => ("type", &[]),
            Kind::Keyword => ("keyword", &[]),
            Kind::Name => classify_name(document, token),
        };
        let Some(class) = legend.encode(class) else { continue };
        // Not every editor takes a token of several lines, so a comment is sent line by line.
        let mut offset = token.span.start as usize;
        for line in token.text.split('\n') {
            let start = document.position(offset as u32);
            offset += line.len() + 1;
            if !line.is_empty() {
                let origin = if start.line == last.line { last.character } else { 0 };
                let length = line.encode_utf16().count() as u32;
                data.extend([start.line - last.line, start.character - origin, length]);
                data.extend(class);
                last = start;
            }
        }
    }
    json!({ "data": data })
}

fn classify_name(document: &Document, name: Token<'_>) -> Class {
    let symbols = document.symbols();
    let target = symbols.at(name.span.start).map(|it| it.target);
    if let Some(Target::Symbol(symbol)) = target {
        let symbol = &symbols.definitions[symbol];
        let (ty, modifiers): Class = match symbol.role {
            Role::Constant => ("variable", &[DECLARATION, READ_ONLY]),
            Role::Variable => ("variable", &[DECLARATION]),
            Role::Function | Role::Procedure => ("function", &[DECLARATION]),
            Role::Parameter => ("parameter", &[DECLARATION, READ_ONLY]),
            Role::VarParameter => ("parameter", &[DECLARATION]),
        };
        return (ty, if symbol.name == name.span { modifiers } else { &modifiers[1..] });
    }
    match primitives(document).find(|it| it.0 == name.text) {
        Some((_, "bool")) => ("variable", &[PRIMITIVE, READ_ONLY]),
        Some(_) => ("function", &[PRIMITIVE]),
        None if target == Some(Target::Type) => ("type", &[]),
        None => ("variable", &[]),
    }
}
