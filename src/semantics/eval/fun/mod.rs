//! Exp and Fun under their four semantics. The rules themselves are in `terms`.

mod recorder;
mod resolve;
mod rule;
mod session;
mod terms;
mod value;

pub use recorder::FunRecorder;
pub use rule::Rule;
pub use session::Session;
pub use value::{Denotation, Environment, Value};
