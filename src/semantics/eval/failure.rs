//! A failure on its way out of the rules.
//!
//! Each call adds itself as the failure passes, so a run that succeeds keeps no list of calls.

use std::fmt::Display;
use std::io;

use super::error::{Call, RuntimeError, Stop};
use crate::fault::{Fault, INNERMOST_CALLS_SHOWN, OUTERMOST_CALLS_SHOWN};
use crate::text::source::Span;

/// The failure is boxed to keep the frames of the rules small.
pub type Outcome<T> = Result<T, Box<Failure>>;

/// Part of a call's frame is on the heap. When a small object finds no room under this many calls,
/// the recursion is to blame, and whether the stack or the heap ran out first is chance.
const RUNAWAY_DEPTH: usize = 1000;

pub struct Failure {
    stop: Stop,
    is_for_small_object: bool,
    /// How many unfinished calls it has passed.
    depth: usize,
    /// The innermost of those calls, then the outermost so far.
    calls: Vec<Call>,
}

impl Failure {
    #[cold]
    pub fn new(stop: Stop) -> Box<Self> {
        Box::new(Self { stop, is_for_small_object: false, depth: 0, calls: Vec::new() })
    }

    fn error(fault: Fault, span: Option<Span>, details: Option<String>) -> Box<Self> {
        Self::new(Stop::Error(RuntimeError {
            fault,
            span,
            details,
            calls: vec![],
            hidden_calls: 0,
        }))
    }

    #[cold]
    pub fn at(fault: Fault, at: Span) -> Box<Self> {
        Self::error(fault, Some(at), None)
    }

    #[cold]
    pub fn detailed(fault: Fault, at: Span, details: impl Display) -> Box<Self> {
        Self::error(fault, Some(at), Some(details.to_string()))
    }

    #[cold]
    pub fn unbound(name: &str, at: Span) -> Box<Self> {
        Self::detailed(Fault::UnboundVariable, at, format_args!("`{name}`"))
    }

    /// Running out of stack or of memory, which no one operation causes.
    #[cold]
    pub fn exhausted(fault: Fault) -> Box<Self> {
        Self::error(fault, None, None)
    }

    #[cold]
    pub fn no_room_for_small_object() -> Box<Self> {
        Box::new(Self { is_for_small_object: true, ..*Self::exhausted(Fault::OutOfMemory) })
    }

    pub fn output(error: io::Error) -> Box<Self> {
        Self::new(Stop::Output(error))
    }

    /// Passes an unfinished call that the report does not list.
    pub fn deeper(mut self: Box<Self>) -> Box<Self> {
        self.depth += 1;
        self
    }

    /// Passes the unfinished call at `offset`.
    #[cold]
    pub fn in_call(mut self: Box<Self>, offset: u32, callee: Option<&str>) -> Box<Self> {
        if self.calls.len() == INNERMOST_CALLS_SHOWN + OUTERMOST_CALLS_SHOWN {
            self.calls.remove(INNERMOST_CALLS_SHOWN);
        }
        self.calls.push(Call { offset, callee: callee.map(str::to_owned) });
        self.deeper()
    }

    pub fn into_stop(self) -> Stop {
        let Stop::Error(error) = self.stop else { return self.stop };
        let is_runaway = self.is_for_small_object && self.depth > RUNAWAY_DEPTH;
        Stop::Error(RuntimeError {
            fault: if is_runaway { Fault::StackOverflow } else { error.fault },
            hidden_calls: self.depth - self.calls.len(),
            calls: self.calls,
            ..error
        })
    }
}
