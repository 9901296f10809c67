//! Passes that remove checks, and make arithmetic cheaper.

pub mod ranges;
pub mod reciprocals;
pub mod remainders;
