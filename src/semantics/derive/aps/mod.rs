//! The evaluation derivation of APS: what the interpreter reports, written as judgements.

mod conditions;
mod recording;
mod state;
mod values;

pub use recording::Recording;
