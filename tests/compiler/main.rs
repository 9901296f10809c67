//! The compiler: its limits, large programs, what stays alive, and what it gives a debugger.

mod debug;
mod limits;
mod liveness;
mod scaling;
#[path = "../support/mod.rs"]
mod support;
