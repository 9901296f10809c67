//! What passes can find out about a program. Nothing here changes it.

pub mod alias;
pub mod call_graph;
pub mod counted_loop;
pub mod diamond;
pub mod effects;
pub mod escape;
pub mod interval;
pub mod prediction;
