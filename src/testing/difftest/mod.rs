//! Differential testing: run a program in two ways, and report it if they disagree.
//!
//! One way is always the reference: apsc's interpreter, or its checker. The other is a
//! [`Subject`]. Programs come from files or from `generate`; `trial` compares on one of them,
//! `campaign` on many at once, and `reduce` cuts a program down once it shows a difference.

mod campaign;
mod reduce;
mod report;

mod subject;
mod trial;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub use super::generate::{Construct, Dialect, Programs};
use crate::internal::InternalError;
use crate::settings::Settings;
pub use campaign::{Progress, Tally, campaign};
pub use reduce::shrink;
pub use report::describe;
pub use subject::{Subject, TyperVerdict, UserCommand};
pub use trial::{Difference, Topic, Verdict, trial};

/// What to compare, and with what limits.
#[derive(Clone)]
pub struct Plan {
    pub subjects: Vec<Subject>,
    /// A Fun term is tried under each of these. Only their semantics differ.
    pub settings: Vec<Settings>,
    /// Whether executables collect at every allocation.
    pub stress_collector: bool,
    /// How long a subject may run before it is said to hang.
    pub timeout: Duration,
    /// How many rules the interpreter may apply before the program is skipped.
    pub steps: u64,
    /// Set by Ctrl-C.
    pub interrupted: Arc<AtomicBool>,
}

impl Plan {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

/// Why testing could not go on. A difference is a result, not one of these.
pub enum Obstacle {
    /// What could not be run, and why.
    CannotRun(String, io::Error),
    Interrupted,
    Internal(InternalError),
}

impl From<InternalError> for Obstacle {
    fn from(bug: InternalError) -> Self {
        Self::Internal(bug)
    }
}
