//! Passes that remove checks, and make arithmetic cheaper.

pub mod ranges;
pub mod remainders;
