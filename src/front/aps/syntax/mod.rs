//! From text to the syntax tree of APS.
//!
//! `text::lexical` and `nesting` first refuse what no grammar should be run on. grammar.pest then always
//! yields a tree of pairs: `errors` explains one that holds a marker for something missing, and
//! `build` turns any other into the [`ast`].

pub mod ast;
mod build;
mod errors;
mod nesting;
mod tokens;

use pest::Parser;

use crate::text::diagnostic::Diagnostic;
use crate::text::lexical;
use crate::text::source::{Source, Span};
use grammar::{Grammar, Rule};
pub use tokens::{COMMANDS, KEYWORDS, code_tokens, tokens};

pub fn parse(source: &Source) -> Result<ast::Program, Diagnostic> {
    let comments =
        lexical::check(source).map_err(|error| errors::explain_product(source, error))?;
    let body = build::block(read(source, Rule::program)?)?;
    Ok(ast::Program { body, comments })
}

/// Parses a source that is one expression, with no program around it.
pub fn parse_expression(source: &Source) -> Result<ast::Expr, Diagnostic> {
    lexical::check(source).map_err(|error| errors::explain_product(source, error))?;
    build::expression(read(source, Rule::lone_expression)?)
}

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// The one thing that the text holds, if nothing is missing from it.
fn read(source: &Source, start: Rule) -> Result<Pair<'_>, Diagnostic> {
    nesting::check(source)?;
    // The grammar matches any text, so pest fails only when its guard finds the stack too small.
    let root = Grammar::parse(start, source.text()).ok().and_then(|mut pairs| pairs.next());
    let root = root.ok_or_else(|| lexical::too_deep(Span::default()))?;
    match errors::find(source, &root) {
        Some(mistake) => Err(mistake),
        None => build::Children::of(root).next(),
    }
}

fn span_of(pair: &Pair<'_>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
