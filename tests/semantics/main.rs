//! The interpreters, and the derivation trees that they record.

mod derive;
mod editions;
#[cfg(target_os = "linux")]
mod eval;
mod fun;
#[path = "../support/mod.rs"]
mod support;
