//! The passes, one file each. `opt/mod.rs` gives their order.

pub mod cells;
pub mod dead_code;
pub mod flow;
pub mod forward;
pub mod globals;
pub mod hoist;
pub mod inline;
pub mod number;
pub mod parameters;
pub mod ranges;
pub mod recursion;
pub mod registers;
pub mod remainders;
pub mod rotate;
pub mod selects;
pub mod separate_arms;
pub mod specialise;
pub mod split;
pub mod tail_loops;
pub mod unroll;
