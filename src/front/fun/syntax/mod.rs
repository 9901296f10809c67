//! From text to the syntax tree of Exp and Fun.
//!
//! Exp is Fun without functions, so one grammar serves both.

pub mod ast;
mod build;
mod errors;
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

pub fn parse(source: &Source) -> Result<ast::Program, Diagnostic> {
    let comments = lexical::check(source)?;
    check_nesting(source.text())?;
    // The grammar matches any text, so pest fails only when its guard finds the stack too small.
    let root = Grammar::parse(Rule::program, source.text()).ok().and_then(|mut all| all.next());
    let root = root.ok_or_else(|| lexical::too_deep(Span::default()))?;
    match errors::find(source, &root) {
        Some(mistake) => Err(mistake),
        None => build::program(root, comments),
    }
}

/// Keeps pest from recursing far past the limit, which `build` then applies exactly. `let val`
/// counts twice here.
fn check_nesting(code: &str) -> Result<(), Diagnostic> {
    let mut depth = 0_usize;
    for token in code_tokens(code) {
        match token.text {
            "(" | "[" | "let" | "val" => depth += 1,
            ")" | "]" | ";" | "in" | "end" => depth = depth.saturating_sub(1),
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
