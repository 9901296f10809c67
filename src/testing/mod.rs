//! Differential testing, of apsc's own compiler and of a student's implementation.

pub mod difftest;
pub mod generate;
mod reference;
mod shrink;
mod walk;
