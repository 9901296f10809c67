//! What programs mean: the courses' rules as an interpreter, and as derivation trees.

pub mod derive;
pub mod eval;
