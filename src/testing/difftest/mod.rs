//! Differential testing: run a program in two ways, and report it if they disagree.
//!
//! One way is always the reference: apsc's interpreter, or its checker. The other is a
//! [`Subject`]. Programs come from files or from `generate`; `trial` compares on one of them,
//! `campaign` on many at once, and `reduce` cuts a program down once it shows a difference. `habits`
//! works out how to read the answers of somebody's own implementation.

mod campaign;
pub mod habits;
mod reduce;
pub mod report;

mod subject;
mod trial;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub use super::constructs::Construct;
pub use super::generate::{Dialect, Programs};
use crate::internal::InternalError;
use crate::settings::Settings;
pub use campaign::{Progress, Tally, campaign};
pub use reduce::{reduce, search};
pub use subject::{Subject, on_one_line};
pub use trial::{Difference, Expected, Topic, Verdict, trial};

/// What to compare, and with what limits.
#[derive(Clone)]
pub struct Plan {
    pub subjects: Vec<Subject>,
    /// A Fun term is tried under each of these. Only their semantics differ.
    pub settings: Vec<Settings>,
    pub stress: Stress,
    /// How long a subject may run before it is said to hang.
    pub timeout: Duration,
    /// How long a subject takes on a trivial program, if that is worth knowing.
    pub run_time: Duration,
    /// How many rules the interpreter may apply before the program is skipped.
    pub steps: u64,
    /// Set by Ctrl-C.
    pub interrupted: Arc<AtomicBool>,
}

/// Ways to make a small program run the code that only large ones need.
#[derive(Clone, Copy, Default)]
pub struct Stress {
    /// Whether executables collect at every allocation.
    pub collector: bool,
    /// Whether to compile as if every function and closure were huge.
    pub limits: bool,
}

impl Plan {
    /// A plan with no subject yet.
    pub fn new(settings: Vec<Settings>, steps: u64) -> Self {
        Self {
            subjects: Vec::new(),
            settings,
            stress: Stress::default(),
            timeout: Duration::from_secs(10),
            run_time: Duration::ZERO,
            steps,
            interrupted: Arc::default(),
        }
    }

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
