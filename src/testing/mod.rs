//! Differential testing, of apsc's own compiler and of a student's implementation.

pub mod difftest;
pub mod generate;
mod process;
mod reference;
mod walk;
