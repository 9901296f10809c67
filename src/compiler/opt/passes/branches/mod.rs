//! Passes that remove branches, or the cost of guessing them wrong.

pub mod if_conversion;
mod select_cost;
pub mod tail_duplication;
