//! A failure on its way out of the rules, and the report that it becomes.
//!
//! The report is the compiled program's, to the byte: `runtime/fault.rs` gives its form. Each call
//! adds itself as the failure passes, so a run that succeeds keeps no list of calls.

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::io;
use std::rc::Rc;

use super::Stop;
use super::error::{Call, RuntimeError};
use crate::fault::{Fault, INNERMOST_CALLS_SHOWN, OUTERMOST_CALLS_SHOWN};
use crate::text::source::Span;

/// The failure is boxed to keep the frames of the rules small.
pub type Outcome<T> = Result<T, Box<Failure>>;

/// Bindings are the heap's half of a call's frame. When there is no room for one under this many
/// calls, the recursion is to blame, and which half ran out first is chance.
const RUNAWAY_DEPTH: usize = 1000;

pub struct Failure {
    cause: Cause,
    /// How many unfinished calls it has passed.
    depth: usize,
    /// The innermost of those calls, then the outermost so far.
    calls: VecDeque<Call>,
}

enum Cause {
    Fault { fault: Fault, at: Option<Span>, details: Option<String> },
    NoRoomForBinding,
    Output(io::Error),
    OutsideCourse,
}

impl Failure {
    #[cold]
    fn new(cause: Cause) -> Box<Self> {
        Box::new(Self { cause, depth: 0, calls: VecDeque::new() })
    }

    #[cold]
    pub fn at(fault: Fault, at: Span) -> Box<Self> {
        Self::new(Cause::Fault { fault, at: Some(at), details: None })
    }

    #[cold]
    pub fn detailed(fault: Fault, at: Span, details: impl Display) -> Box<Self> {
        Self::new(Cause::Fault { fault, at: Some(at), details: Some(details.to_string()) })
    }

    #[cold]
    pub fn unbound(name: &str, at: Span) -> Box<Self> {
        Self::detailed(Fault::UnboundVariable, at, format_args!("`{name}`"))
    }

    #[cold]
    pub fn step_limit(limit: u64, at: Span) -> Box<Self> {
        let details = format_args!("no result after {limit} steps; `--steps` allows more");
        Self::detailed(Fault::StepLimit, at, details)
    }

    /// Running out of stack or of memory, which is no one operation's doing.
    #[cold]
    pub fn exhausted(fault: Fault) -> Box<Self> {
        Self::new(Cause::Fault { fault, at: None, details: None })
    }

    pub fn no_room_for_binding() -> Box<Self> {
        Self::new(Cause::NoRoomForBinding)
    }

    pub fn output(error: io::Error) -> Box<Self> {
        Self::new(Cause::Output(error))
    }

    pub fn outside_course() -> Box<Self> {
        Self::new(Cause::OutsideCourse)
    }

    /// Passes an unfinished call that the report does not list.
    pub fn deeper(mut self: Box<Self>) -> Box<Self> {
        self.depth += 1;
        self
    }

    /// Passes the unfinished call at `offset`.
    #[cold]
    pub fn in_call(mut self: Box<Self>, offset: u32, callee: Option<&Rc<str>>) -> Box<Self> {
        if self.calls.len() == INNERMOST_CALLS_SHOWN + OUTERMOST_CALLS_SHOWN {
            self.calls.remove(INNERMOST_CALLS_SHOWN);
        }
        self.calls.push_back(Call { offset, callee: callee.map(|name| name.to_string()) });
        self.deeper()
    }

    pub fn into_stop(self) -> Stop {
        let fault = self.fault();
        let (span, details) = match self.cause {
            Cause::Fault { at, details, .. } => (at, details),
            Cause::NoRoomForBinding => (None, None),
            Cause::Output(error) => return Stop::Output(error),
            Cause::OutsideCourse => return Stop::OutsideCourse,
        };
        let hidden_calls = self.depth - self.calls.len();
        Stop::Error(RuntimeError { fault, span, details, calls: self.calls.into(), hidden_calls })
    }

    fn fault(&self) -> Fault {
        match self.cause {
            Cause::Fault { fault, .. } => fault,
            _ if self.depth > RUNAWAY_DEPTH => Fault::StackOverflow,
            _ => Fault::OutOfMemory,
        }
    }
}

/// `KIND[: DETAILS]`
impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Fault { fault, details: Some(details), .. } => {
                write!(f, "{}: {details}", fault.kind())
            }
            Cause::Fault { .. } | Cause::NoRoomForBinding => f.write_str(self.fault().kind()),
            Cause::Output(error) => error.fmt(f),
            Cause::OutsideCourse => f.write_str("the course does not define this"),
        }
    }
}
