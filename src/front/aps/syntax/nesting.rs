//! The limit on nesting. It is checked on tokens, before anything recurses.

use super::code_tokens;
use crate::text::diagnostic::Diagnostic;
use crate::text::lexical::{self, MAX_NESTING};
use crate::text::source::Source;

/// What is known between a bracket and its match.
#[derive(Default)]
struct Bracket {
    depth: usize,
    /// The lambdas here whose body is not over: `[x:int] [y:int] e` nests with no bracket open.
    open_lambdas: usize,
    holds_parameters: bool,
    /// Whether the next parameters are those of a `FUN` or a `PROC`, and so not a lambda's.
    in_header: bool,
}

pub fn check(source: &Source) -> Result<(), Diagnostic> {
    let mut tokens = code_tokens(source.text()).peekable();
    // The program's own bracket is not a level.
    tokens.next_if(|token| token.text == "[");
    let mut outer = Vec::new();
    let mut current = Bracket::default();
    for token in tokens {
        match token.text {
            "(" | "[" => {
                let depth = current.depth + current.open_lambdas + 1;
                if depth > MAX_NESTING {
                    return Err(lexical::too_deep(token.span));
                }
                outer.push(current);
                current = Bracket { depth, ..Bracket::default() };
            }
            ")" | "]" => {
                let closed_parameters = current.holds_parameters;
                current = outer.pop().unwrap_or_default();
                if closed_parameters && !std::mem::take(&mut current.in_header) {
                    current.open_lambdas += 1;
                } else {
                    current.open_lambdas = 0;
                }
            }
            ":" => current.holds_parameters = true,
            "FUN" | "PROC" => current.in_header = true,
            _ => current.open_lambdas = 0,
        }
    }
    Ok(())
}
