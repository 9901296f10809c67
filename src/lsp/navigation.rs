//! Questions about the text: what this is, where it is defined and used, and what the file holds.

use gen_lsp_types::{
    DocumentSymbol, Hover, Location, MarkupContent, MarkupKind, ReferenceParams, SymbolKind,
    TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::document::Document;
use crate::front::Language;
use crate::front::aps::check::PRIMITIVES;
use crate::text::source::Span;
use crate::text::symbols::{Occurrence, Role, Symbol, Target};

/// Editors read the list of symbols recursively, and no one reads it this deep.
const MAX_SYMBOL_DEPTH: usize = 24;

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
    let on_name = document.symbols().at(offset).filter(|it| offset < it.span.end);
    let (span, Description { code, remark }) = match on_name {
        Some(name) => (name.span, describe_name(document, name)?),
        None => describe_expression(document, offset)?,
    };
    let (kind, value) = if client.markdown_hover {
        let language = if document.language() == Language::Aps { "aps" } else { "fun" };
        (MarkupKind::Markdown, format!("```{language}\n{code}\n```\n{remark}"))
    } else {
        (MarkupKind::PlainText, format!("{code}\n{remark}"))
    };
    let contents = MarkupContent { kind, value }.into();
    Some(Hover { contents, range: Some(document.range(span)) })
}

fn describe_name(document: &Document, name: Occurrence) -> Option<Description> {
    let text = document.source.slice(name.span);
    let (ty, noun) = match name.target {
        Target::Symbol(symbol) => {
            let Symbol { ty, role, .. } = &document.symbols().definitions[symbol];
            let noun = match role {
                Role::Constant => "constant",
                Role::Variable => "variable",
                Role::Function => "function",
                Role::Procedure => "procedure",
                Role::Parameter => "parameter",
                Role::VarParameter => "var parameter",
            };
            (&**ty, noun)
        }
        _ => (primitives(document).find(|&(name, _)| name == text)?.1, "primitive"),
    };
    let code = if ty.is_empty() { text.into() } else { format!("{text} : {ty}") };
    Some(Description { code, remark: noun.into() })
}

/// The type that the checker gives to the smallest expression around an offset.
fn describe_expression(document: &Document, offset: u32) -> Option<(Span, Description)> {
    let expression = document.symbols().expression_at(offset)?;
    let remark = format!("by the rule ({})", expression.rule);
    Some((expression.span, Description { code: expression.ty.to_string(), remark }))
}

/// The names that the document's language defines, each with its type.
pub fn primitives(document: &Document) -> impl Iterator<Item = (&'static str, &'static str)> {
    let defined = if document.language() == Language::Aps { &PRIMITIVES[..] } else { &[] };
    defined.iter().map(|&(name, _, ty)| (name, ty))
}

/// The symbol whose name is under the cursor.
pub fn symbol_at(document: &Document, params: &TextDocumentPositionParams) -> Option<usize> {
    match document.symbols().at(document.offset(params.position))?.target {
        Target::Symbol(symbol) => Some(symbol),
        Target::Free | Target::Type => None,
    }
}

pub fn definition(document: &Document, params: TextDocumentPositionParams) -> Option<Location> {
    Some(document.location(document.symbols().definitions[symbol_at(document, &params)?].name))
}

pub fn references(document: &Document, params: ReferenceParams) -> Option<Vec<Location>> {
    let symbol = symbol_at(document, &params.text_document_position_params)?;
    // The definition is the first mention.
    let uses =
        document.symbols().uses(symbol).skip(usize::from(!params.context.include_declaration));
    Some(uses.map(|span| document.location(span)).collect())
}

pub fn symbols(document: &Document, client: &Capabilities) -> Value {
    let nested = nested_symbols(document, &document.symbols().definitions, MAX_SYMBOL_DEPTH);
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
            detail: (!symbol.ty.is_empty()).then(|| symbol.ty.to_string()),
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
