//! The cheap passes that run after every change.

pub mod dead_code;
pub mod load_forwarding;
pub mod simplify_cfg;
pub mod value_numbering;
