//! Passes that move variables out of memory, and tell vectors apart.

pub mod allocations;
pub mod localise_globals;
pub mod promote_cells;
