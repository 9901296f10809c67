//! Source text, whatever its language: reading it, pointing at it, and laying it out.

mod characters;
pub mod diagnostic;
pub mod layout;
pub mod lexical;
pub mod source;
pub mod symbols;
pub mod token;
