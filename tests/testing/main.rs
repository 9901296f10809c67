//! The commands that test somebody's implementation.

mod difftest;
#[path = "../support/mod.rs"]
mod support;
