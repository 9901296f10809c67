//! Passes that move variables out of memory.

pub mod localise_globals;
pub mod promote_cells;
