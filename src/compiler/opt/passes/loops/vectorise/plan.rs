//! A kernel, with what must be done before and after it is called.

use crate::compiler::ir::kernel::{Kernel, Node};
use crate::compiler::ir::{Allocations, Kind, Value};

pub struct Plan {
    pub kernel: Kernel,
    /// How many nodes it computes for each chunk.
    pub size: usize,
    /// The values whose first value the kernel is given, from the second slot on.
    pub inputs: Vec<Value>,
    /// The invariants that must lie within ±2^bits, with those bits.
    pub ranges: Vec<(Value, u32)>,
    pub cells: Vec<Cells>,
    pub reductions: Vec<Reduction>,
    /// The checks that are left to the guard.
    pub checks: Vec<Value>,
    /// Whether the scalar loop must come back to the kernel: that stops at rare edges, or its guard
    /// may fail for the first iterations alone.
    pub takes_turns: bool,
}

impl Plan {
    /// Hands over to another plan of the same loop, when this one's kernel stops.
    pub fn with_fallback(mut self, other: Self) -> Self {
        self.kernel.fallback = Some(Box::new(other.kernel));
        self.ranges.extend(other.ranges);
        self.ranges.sort_unstable();
        self.ranges.dedup_by_key(|&mut (value, _)| value);
        self
    }
}

/// The cells that one address of the loop goes through.
#[derive(Clone)]
pub struct Cells {
    pub address: Value,
    pub vector: Value,
    pub index: Value,
    /// The index is `base + offset`.
    pub base: Value,
    pub offset: i64,
    pub kind: Kind,
    pub allocations: Allocations,
    /// 1 or -1 for a stream of the kernel, and 0 for a *fixed* cell.
    pub step: i64,
    pub stream: usize,
    pub is_stored: bool,
    pub is_loaded_after_store: bool,
    /// What they hold at the current point of the translation, if they have been used.
    pub contents: Option<Node>,
    /// All that one iteration stores in them, in order.
    pub written: Vec<Node>,
}

impl Cells {
    /// Whether this is a fixed cell that the kernel itself protects from the stream `stored`.
    pub fn is_watched_by(&self, stored: &Self) -> bool {
        self.step == 0 && !self.is_stored && stored.step != 0 && self.vector == stored.vector
    }
}

pub struct Reduction {
    /// A parameter of the loop's header, or the load of a fixed cell.
    pub start: Value,
    /// Where the kernel leaves the result. That of a sum does not include the first value.
    pub slot: u32,
    pub is_sum: bool,
}
