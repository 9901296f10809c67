//! Questions about the text: what this is, where it is defined and used, and what the file holds.

use gen_lsp_types::{
    DocumentSymbol, Hover, Location, MarkupContent, MarkupKind, ReferenceParams, SymbolKind,
    TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::document::Document;
use super::outline::{Role, Symbol, Target};
use crate::front::aps::check::derivation::{Bounds, Judgement, Outcome};
use crate::front::aps::check::{self, PRIMITIVES, Subject};
use crate::front::aps::syntax;
use crate::text::source::Span;

/// Editors read the list of symbols recursively, and no one reads it this deep.
const MAX_SYMBOL_DEPTH: usize = 24;
/// How much of a typing derivation is searched for the expression under the cursor.
const HOVER_BOUNDS: Bounds = Bounds { steps: 200_000, depth: usize::MAX };

struct Description {
    code: String,
    remark: String,
}

pub fn hover(
    document: &Document,
    params: TextDocumentPositionParams,
    client: &Capabilities,
) -> Option<Hover> {
    let offset = document.offset(params.position);
    let on_name = document.outline().at(offset).filter(|it| offset < it.span.end);
    let (span, Description { code, remark }) = match on_name {
        Some(name) => (name.span, describe_name(document, name.span, name.target)?),
        None => describe_expression(document, offset)?,
    };
    let (kind, value) = if client.markdown_hover {
        (MarkupKind::Markdown, format!("```aps\n{code}\n```\n{remark}"))
    } else {
        (MarkupKind::PlainText, format!("{code}\n{remark}"))
    };
    let contents = MarkupContent { kind, value }.into();
    Some(Hover { contents, range: Some(document.range(span)) })
}

fn describe_name(document: &Document, span: Span, target: Target) -> Option<Description> {
    let name = document.source.slice(span);
    let (ty, noun) = match target {
        Target::Symbol(symbol) => {
            let Symbol { ty, role, .. } = &document.outline().symbols[symbol];
            let noun = match role {
                Role::Constant => "constant",
                Role::Variable => "variable",
                Role::Function => "function",
                Role::Procedure => "procedure",
                Role::Parameter => "parameter",
                Role::VarParameter => "var parameter",
            };
            (ty.as_str(), noun)
        }
        _ => (PRIMITIVES.iter().find(|it| it.0 == name)?.2, "primitive"),
    };
    Some(Description { code: format!("{name} : {ty}"), remark: noun.into() })
}

/// The type that the checker gives to the smallest expression around an offset.
fn describe_expression(document: &Document, offset: u32) -> Option<(Span, Description)> {
    let Document { source, settings, .. } = document;
    let program = syntax::parse(source).ok().filter(|_| document.is_aps())?;
    let steps = check::derive(source, Subject::Program(&program), *settings, HOVER_BOUNDS).steps;
    let step = steps.iter().rev().find(|step| {
        step.judgement == Judgement::Expression && step.subject.range().contains(&(offset as usize))
    })?;
    let Outcome::Type(ty) = &step.outcome else { return None };
    let remark = format!("by the rule ({})", step.rule);
    Some((step.subject, Description { code: ty.to_string(), remark }))
}

/// The symbol whose name is under the cursor.
pub fn symbol_at(document: &Document, params: &TextDocumentPositionParams) -> Option<usize> {
    match document.outline().at(document.offset(params.position))?.target {
        Target::Symbol(symbol) => Some(symbol),
        Target::Free | Target::Type => None,
    }
}

pub fn definition(document: &Document, params: TextDocumentPositionParams) -> Option<Location> {
    Some(document.location(document.outline().symbols[symbol_at(document, &params)?].name))
}

pub fn references(document: &Document, params: ReferenceParams) -> Option<Vec<Location>> {
    let symbol = symbol_at(document, &params.text_document_position_params)?;
    // The definition is the first mention.
    let uses =
        document.outline().uses(symbol).skip(usize::from(!params.context.include_declaration));
    Some(uses.map(|span| document.location(span)).collect())
}

pub fn symbols(document: &Document, client: &Capabilities) -> Value {
    let nested = nested_symbols(document, &document.outline().symbols, MAX_SYMBOL_DEPTH);
    if client.nested_symbols {
        return json!(nested);
    }
    let mut flat = Vec::new();
    flatten(document, &nested, None, &mut flat);
    Value::Array(flat)
}

fn flatten(
    document: &Document,
    symbols: &[DocumentSymbol],
    parent: Option<&str>,
    flat: &mut Vec<Value>,
) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let location = Location { uri: document.uri.clone(), range: *range };
        let mut symbol = json!({ "name": name, "kind": kind, "location": location });
        if let Some(parent) = parent {
            symbol["containerName"] = json!(parent);
        }
        flat.push(symbol);
        flatten(document, children.as_deref().unwrap_or_default(), Some(name), flat);
    }
}

fn nested_symbols(
    document: &Document,
    mut symbols: &[Symbol],
    depth: usize,
) -> Vec<DocumentSymbol> {
    let mut listed = Vec::new();
    while let Some((symbol, rest)) = symbols.split_first() {
        let inner;
        (inner, symbols) =
            rest.split_at(rest.partition_point(|it| it.name.start < symbol.extent.end));
        let kind = match symbol.role {
            Role::Constant => SymbolKind::Constant,
            Role::Variable => SymbolKind::Variable,
            Role::Function | Role::Procedure => SymbolKind::Function,
            Role::Parameter | Role::VarParameter => continue,
        };
        #[expect(deprecated, reason = "the field must be given, even as absent")]
        listed.push(DocumentSymbol {
            name: document.source.slice(symbol.name).into(),
            detail: Some(symbol.ty.clone()),
            kind,
            tags: None,
            deprecated: None,
            range: document.range(symbol.extent),
            selection_range: document.range(symbol.name),
            children: depth.checked_sub(1).map(|depth| nested_symbols(document, inner, depth)),
        });
    }
    listed
}
