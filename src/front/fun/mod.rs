//! The front end of Exp and Fun: from text to a tree that may be run, and back to text.

pub mod check;
pub mod entry;
pub mod format;
pub mod syntax;
