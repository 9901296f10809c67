//! The front end: what `check` says of a source, and how `fmt` lays it out.

mod diagnostics;
mod fmt;
mod input;
mod mutated;
#[path = "../support/mod.rs"]
mod support;
