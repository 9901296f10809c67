//! What passes can find out about a program. Nothing here changes it.

pub mod alias;
pub mod call_graph;
pub mod counted;
pub mod diamond;
pub mod escape;
pub mod summary;
