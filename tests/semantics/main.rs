//! The interpreters, and the derivation trees that they record.

mod derive;
mod eval;
mod fun;
#[path = "../support/mod.rs"]
mod support;
