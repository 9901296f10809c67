//! Names and types: from the syntax tree to the typed tree.

pub mod tree;

use crate::diagnostic::Diagnostic;
use crate::settings::Settings;
use crate::source::Source;
use crate::syntax::ast;

pub struct Checked {
    /// The typed tree, unless the program is refused.
    pub program: Option<tree::Program>,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(_source: &Source, _program: &ast::Program, _settings: Settings) -> Checked {
    unimplemented!()
}
