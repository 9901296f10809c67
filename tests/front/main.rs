//! The front end: what `check` says of a source, and how `fmt` lays it out.

mod diagnostics;
mod fixes;
mod fmt;
mod input;
mod json;
mod mistakes;
mod mutated;
mod recovery;
#[path = "../support/mod.rs"]
mod support;
