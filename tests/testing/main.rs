//! The commands that test somebody's implementation.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod commands;
mod difftest;
mod fairness;
mod grade;
mod planted_bugs;
#[cfg(unix)]
mod shell;
// It is run as a program of its own, and is here so that the formatter and the linter see it.
#[allow(dead_code, reason = "nothing calls its `main`")]
#[path = "student/main.rs"]
mod student;
#[path = "../support/mod.rs"]
mod support;
