//! From text to the syntax tree of APS.

pub mod ast;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// The deepest that brackets and lambdas may nest.
pub const MAX_NESTING: usize = 2000;

pub fn parse(_source: &Source) -> Result<ast::Program, Diagnostic> {
    unimplemented!()
}
