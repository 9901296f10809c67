//! Failures that are apsc's own fault.

use std::fmt;

/// A bug in apsc: no program, however wrong, should cause one.
#[derive(Clone, Debug)]
pub struct InternalError(String);

impl InternalError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl<E: std::error::Error> From<E> for InternalError {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

impl fmt::Display for InternalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
