//! The languages Exp and Fun.

pub mod ast;
