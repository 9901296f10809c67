//! Changes to a function that several passes share.

pub mod copy;
pub mod fold;
pub mod inline_call;
