//! All that differs from one operating system to the next.

pub mod executable;
pub mod guard;
pub mod process;
pub mod shell;
