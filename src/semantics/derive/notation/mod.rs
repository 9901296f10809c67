//! How the courses write judgements, and what keeps them short enough to read.

pub mod environments;
pub mod excerpt;
pub mod formula;
pub mod legend;
pub mod level;
