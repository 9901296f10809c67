//! Passes that remove branches, or the cost of guessing them wrong.

pub mod cold_blocks;
pub mod if_conversion;
pub mod join_tests;
pub mod jump_threading;
pub mod range_tests;
mod select_cost;
pub mod tail_duplication;
