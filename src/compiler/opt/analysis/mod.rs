//! What passes can find out about a program. Nothing here changes it.

pub mod alias;
pub mod call_graph;
pub mod contents;
pub mod counted_loop;
pub mod diamond;
pub mod effects;
pub mod escape;
pub mod filling;
pub mod interval;
pub mod points_to;
pub mod prediction;
pub mod test_pair;
