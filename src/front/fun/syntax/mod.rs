//! From text to the syntax tree of Exp and Fun.
//!
//! Exp is Fun without functions, so one grammar serves both.

pub mod ast;
mod build;
mod errors;
mod recovery;
mod tokens;

use pest::Parser;

use crate::text::diagnostic::Diagnostic;
use crate::text::lexical;
use crate::text::lexical::MAX_NESTING;
use crate::text::source::{Source, Span};
use grammar::{Grammar, Rule};
use tokens::code_tokens;
pub use tokens::{KEYWORDS, tokens};

mod grammar {
    #![allow(clippy::upper_case_acronyms, reason = "keywords are named in capitals")]

    #[derive(pest_derive::Parser)]
    #[grammar = "front/fun/syntax/grammar.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Parses a program, or returns its first syntax error.
pub fn parse(source: &Source) -> Result<ast::Program, Diagnostic> {
    let (program, errors) = recover(source)?;
    errors.into_iter().next().map_or(Ok(program), Err)
}

/// Parses a program, and goes on after syntax errors. If there are any, a name or a term that is
/// missing from the tree is an empty name. It fails only if nothing can be parsed.
pub fn recover(source: &Source) -> Result<(ast::Program, Vec<Diagnostic>), Diagnostic> {
    let comments = lexical::check(source)?;
    lexical::check_nesting(source.text(), &comments, MAX_NESTING)?;
    check_let_nesting(source.text())?;
    // The grammar matches any text, so pest fails only when its guard finds the stack too small.
    let root = Grammar::parse(Rule::program, source.text()).ok().and_then(|mut all| all.next());
    let root = root.ok_or_else(|| lexical::too_deep(Span::default()))?;
    let errors = recovery::find_errors(source, &root);
    Ok((build::program(root, comments)?, errors))
}

/// Whether a text lacks only what more text could bring.
pub fn is_unfinished(text: &str) -> bool {
    let can_parse = code_tokens(text).next().is_some() && check_let_nesting(text).is_ok();
    let pairs = can_parse.then(|| Grammar::parse(Rule::program, text).ok()).flatten();
    let first = pairs.and_then(|it| it.flatten().find(|pair| errors::is_marker(pair.as_rule())));
    first.is_some_and(|marker| marker.as_span().start() == text.len())
}

/// Keeps pest from recursing far past the limit, which `build` then applies exactly. `let val`
/// counts twice here.
fn check_let_nesting(text: &str) -> Result<(), Diagnostic> {
    if text.matches("let").nth(MAX_NESTING).is_none() {
        return Ok(());
    }
    let mut depth = 0_usize;
    for token in code_tokens(text) {
        match token.text {
            "let" | "val" => depth += 1,
            ";" | "in" | "end" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > 2 * MAX_NESTING + 2 {
            return Err(lexical::too_deep(token.span));
        }
    }
    Ok(())
}

fn span_of(pair: &Pair<'_>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}
