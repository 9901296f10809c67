//! The passes, one file each, grouped by what they work on. `opt/mod.rs` gives their order.
//!
//! Each file opens with an example. The IR in them is as `--emit ir` prints it, but shortened.

pub mod arithmetic;
pub mod branches;
pub mod calls;
pub mod cleanup;
mod context;
pub mod loops;
pub mod memory;

pub use context::{Context, Observer, Pass};
