//! The run-time errors, written once for the runtime, the code generator and the interpreters.
//!
//! A failing program writes this to standard error and exits with [`EXIT_STATUS`]:
//!
//! ```text
//! FILE:LINE:COLUMN: run-time error: KIND[: DETAILS]
//!   in the call of `NAME` at FILE:LINE:COLUMN
//!   in the call at FILE:LINE:COLUMN
//!   ... 999980 more calls ...
//! ```
//!
//! The calls are those still running, innermost first. `NAME` is the callee as the call spells it,
//! when that is a name. A call in tail position has no line, since it has left no frame. Running
//! out of stack or memory starts with just `FILE:`.

pub const EXIT_STATUS: u8 = 3;

/// A longer chain of calls is shortened to its innermost and its outermost ones.
pub const INNERMOST_CALLS_SHOWN: usize = 8;
pub const OUTERMOST_CALLS_SHOWN: usize = 4;

/// The details of [`Fault::Overflow`].
pub const OVERFLOW_DETAILS: &str = "the result needs more than 64 bits; `--int exact` allows that";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Fault {
    DivisionByZero = 1,
    Overflow,
    /// Details: `index I, length N`.
    IndexOutOfBounds,
    /// Details: `N`.
    InvalidLength,
    UnsetVector,
    StackOverflow,
    OutOfMemory,
    /// Details: the name, in backquotes.
    UnboundVariable,
    NotAFunction,
    NotANumber,
    StepLimit,
}

impl Fault {
    pub const ALL: [Self; 11] = [
        Self::DivisionByZero,
        Self::Overflow,
        Self::IndexOutOfBounds,
        Self::InvalidLength,
        Self::UnsetVector,
        Self::StackOverflow,
        Self::OutOfMemory,
        Self::UnboundVariable,
        Self::NotAFunction,
        Self::NotANumber,
        Self::StepLimit,
    ];

    pub const fn kind(self) -> &'static str {
        match self {
            Self::DivisionByZero => "division by zero",
            Self::Overflow => "integer overflow",
            Self::IndexOutOfBounds => "index out of bounds",
            Self::InvalidLength => "invalid vector length",
            Self::UnsetVector => "vector used before it was set",
            Self::StackOverflow => "stack overflow",
            Self::OutOfMemory => "out of memory",
            Self::UnboundVariable => "unbound variable",
            Self::NotAFunction => "not a function",
            Self::NotANumber => "not a number",
            Self::StepLimit => "step limit reached",
        }
    }
}
