//! Syntax errors, in the user's terms.
//!
//! The grammar says what is missing and inside what. That is often not what went wrong, so each
//! file here recognises mistakes that people make, from the tokens nearby. When none of them does,
//! the error is "expected this, found that", with the form of the construct being read. A fix made
//! here is only a proposal, which `front::fixes` tries before it is shown.

mod arguments;
mod blocks;
mod brackets;
mod commands;
mod expressions;
mod guesses;
mod ml;
mod names;
mod operators;
mod parameters;
mod phrases;
mod renaming;
mod site;
mod statements;
mod symbols;
mod types;

use super::{Pair, Rule};
use crate::text::diagnostic::{Code, Diagnostic};
pub use blocks::{after_return, ends_in_definition};
pub use brackets::unclosed_blocks;
pub use site::Site;
pub use symbols::explain_product;

/// Tried in order; each gives `None` for a mistake that is not its own.
const RECOGNISERS: [fn(&Site<'_>) -> Option<Diagnostic>; 11] = [
    types::whole_mistake,
    ml::recognise,
    symbols::recognise,
    brackets::outside_program,
    types::recognise,
    names::recognise,
    parameters::recognise,
    arguments::recognise,
    expressions::recognise,
    commands::recognise,
    brackets::unbalanced,
];

pub fn describe(site: &Site<'_>) -> Diagnostic {
    let recognised = RECOGNISERS.iter().find_map(|recognise| recognise(site));
    guesses::add(site, recognised.unwrap_or_else(|| site.unexpected(Code::UnexpectedToken)))
}

pub fn is_marker(rule: Rule) -> bool {
    expectation(rule).is_some()
}

pub fn takes_block(command: &Pair<'_>) -> bool {
    use Rule::{function, if_statement, procedure, while_statement};
    matches!(command.as_rule(), function | procedure | if_statement | while_statement)
}

/// What a marker of the grammar stands for; `None` for any other rule.
fn expectation(marker: Rule) -> Option<&'static str> {
    Some(match marker {
        Rule::missing_block | Rule::missing_program => "a block in `[` and `]`",
        Rule::missing_block_end | Rule::missing_semicolon | Rule::extra_text => "`;` or `]`",
        Rule::missing_command => "a command",
        Rule::missing_name => "a name",
        Rule::missing_type | Rule::omitted_type => "a type",
        Rule::missing_arrow => "`*` or `->`",
        Rule::missing_parameters => "parameters in `[` and `]`",
        Rule::missing_parameters_end => "`,` or `]`",
        Rule::missing_colon => "`:` and a type",
        Rule::missing_expression => "an expression",
        Rule::missing_argument => "an argument",
        Rule::missing_place => "a variable or `(nth ...)`",
        Rule::missing_nth => "`nth`",
        Rule::missing_parenthesis => "`)`",
        Rule::missing_end => "the end of the text",
        _ => return None,
    })
}

/// A reminder of how a construct is written.
fn form(construct: Rule) -> Option<&'static str> {
    Some(match construct {
        Rule::block => "a block is `[ command; ...; command ]`",
        Rule::constant => "a constant is defined by `CONST name type value`",
        Rule::variable => "a variable is defined by `VAR name type`",
        Rule::function => "a function is defined by `FUN name type [x:type, ...] body`",
        Rule::procedure => "a procedure is defined by `PROC name [x:type, ...] [ commands ]`",
        Rule::echo => "the statement is `ECHO expression`",
        Rule::set => "the statement is `SET target value`",
        Rule::if_statement => "the statement is `IF condition [ commands ] [ commands ]`",
        Rule::while_statement => "the statement is `WHILE condition [ commands ]`",
        Rule::call => "the statement is `CALL procedure argument ...`",
        Rule::return_statement => "the command is `RETURN value`",
        Rule::parameters | Rule::parameter => "parameters are written `[x:int, b:bool]`",
        Rule::vector_type => "a vector type is written `(vec int)`",
        Rule::function_type => "a function type is written `(int * int -> bool)`",
        Rule::conditional => "a conditional is `(if condition a b)`",
        Rule::application => "an application is `(function argument ...)`",
        Rule::lambda => "an anonymous function is `[x:type, ...] expression`",
        Rule::address => "an address is `(adr x)` or `(adr (nth v i))`",
        Rule::cell => "a target is a name, or `(nth target index)`",
        _ => return None,
    })
}
