//! The front end of APS: from text to a typed tree, and back to text.

pub mod check;
pub mod endless;
pub mod format;
pub mod syntax;
