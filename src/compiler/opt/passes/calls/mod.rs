//! Passes that remove calls and closures, or make them cheaper.

pub mod dead_arguments;
pub mod inline;
pub mod recursion;
pub mod specialise;
pub mod tail_recursion;
