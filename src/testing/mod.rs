//! Differential testing, of apsc's own compiler and of a student's implementation.

mod constructs;
pub mod difftest;
pub mod generate;
pub mod grade;
mod launch;
mod reference;
mod shrink;
mod walk;
