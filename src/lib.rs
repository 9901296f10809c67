//! A native compiler for APS, the language of Sorbonne's semantics course.

#[path = "../runtime/abi.rs"]
mod abi;
mod check;
mod cli;
mod codegen;
mod derive;
mod diagnostic;
mod difftest;
mod emit;
mod eval;
#[path = "../runtime/fault.rs"]
mod fault;
mod format;
mod front;
mod fun;
mod internal;
mod ir;
mod link;
mod lower;
mod lsp;
mod opt;
mod pipeline;
mod settings;
mod source;
mod syntax;
mod target;

pub use cli::main;
pub use diagnostic::Diagnostic;
pub use settings::{Integers, Level, Semantics, Settings};
pub use source::Source;

/// Checks a program's syntax and types. It is accepted if none of the diagnostics is an error.
pub fn check(source: &Source, settings: Settings) -> Vec<Diagnostic> {
    front::analyse(source, settings).diagnostics
}
