//! The evaluation rules of APS3, section 5.3 of the course's formulary.
//!
//! There is a method for each form of judgement, and a rule is found by searching for its
//! [`Rule`]. The environment `ρ` is a frame, the store `σ` is Rust's heap, and the output `ω` is
//! written as it grows. The rules are in `commands`, `expressions`, `calls`, `places` and
//! `primitives`. They run on [`code`], which `resolve` makes from the syntax tree.

mod calls;
pub mod code;
mod commands;
mod expressions;
mod interpreter;
mod places;
mod primitives;
pub mod recorder;
mod resolve;
mod rule;
mod session;
mod shortcut;
mod slots;
pub mod value;

pub use rule::Rule;
pub use session::{Session, Subject};
