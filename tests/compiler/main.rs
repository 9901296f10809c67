//! The compiler: its limits, and what it gives a debugger.

mod debug;
mod limits;
#[path = "../support/mod.rs"]
mod support;
