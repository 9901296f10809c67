//! From text to the syntax tree of APS.
//!
//! `text::lexical` first refuses what no grammar should be run on. grammar.pest then always yields
//! a tree of pairs, with a marker wherever something is missing. `recovery` chooses the markers to
//! report, `errors` words them, and `build` turns the pairs into the [`ast`].

pub mod ast;
mod build;
mod entry;
mod errors;
mod recovery;
mod tokens;

use pest::Parser;

use crate::text::diagnostic::Diagnostic;
use crate::text::lexical::{self, MAX_NESTING};
use crate::text::source::{Source, Span};
use build::Builder;
pub use entry::{Entry, is_unfinished, parse_commands, parse_entry};
use grammar::{Grammar, Rule};
pub use recovery::Damage;
pub use tokens::{COMMANDS, KEYWORDS, code_tokens, tokens};

/// As much of a text as could be parsed.
pub struct Parsed<T> {
    /// If there are errors, it may have missing parts: see [`ast`].
    pub tree: T,
    /// In the order of the text.
    pub errors: Vec<Diagnostic>,
    pub damage: Damage,
}

/// Parses a program, or returns its first syntax error.
pub fn parse(source: &Source) -> Result<ast::Program, Diagnostic> {
    recover(source)?.into_result().map_err(|mut errors| errors.swap_remove(0))
}

/// Parses a program, and goes on after syntax errors. It fails only if nothing can be parsed.
pub fn recover(source: &Source) -> Result<Parsed<ast::Program>, Diagnostic> {
    read(source, Rule::program, |builder, root, comments| {
        Ok(ast::Program { body: builder.program(root)?, comments })
    })
}

impl<T> Parsed<T> {
    fn into_result(self) -> Result<T, Vec<Diagnostic>> {
        if self.errors.is_empty() { Ok(self.tree) } else { Err(self.errors) }
    }
}

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn read<T>(
    source: &Source,
    start: Rule,
    build: impl for<'a> FnOnce(&mut Builder<'a>, Pair<'a>, Vec<Span>) -> Result<T, Diagnostic>,
) -> Result<Parsed<T>, Diagnostic> {
    let comments =
        lexical::check(source).map_err(|error| errors::explain_product(source, error))?;
    // The program's own bracket is not a level.
    lexical::check_nesting(source.text(), &comments, MAX_NESTING + 1)?;
    // The grammar matches any text, so pest fails only when its guard finds the stack too small.
    let root = Grammar::parse(start, source.text()).ok().and_then(|mut pairs| pairs.next());
    let root = root.ok_or_else(|| lexical::too_deep(Span::default()))?;
    let (mut errors, damage) = recovery::find_errors(source, &root);
    let mut builder = Builder::new(&damage);
    let tree = build(&mut builder, root, comments)?;
    errors.append(&mut builder.errors);
    errors.sort_by_key(|error| error.span.start);
    Ok(Parsed { tree, errors, damage })
}

fn span_of(pair: &Pair<'_>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
