//! The shape of `and` and `or`.

use crate::compiler::ir::{Block, Cfg, Edge, Function, Terminator, Value};

/// Two branches in a row, which go one way if both tests pass, and another if either fails.
pub struct TestPair {
    /// Each condition, with the side that is taken when its test passes.
    pub tests: [(Value, usize); 2],
    /// The block of the second branch.
    pub next: Block,
    /// The edge for when both pass, and the other one.
    pub edges: [Edge; 2],
}

impl TestPair {
    /// The pair whose first branch ends `block`.
    pub fn at(function: &Function, cfg: &Cfg, block: Block) -> Option<Self> {
        let Terminator::Branch(first, edges) = &function[block].terminator else { return None };
        (0..2).find_map(|side| {
            let next = edges[side].block;
            let Terminator::Branch(second, onward) = &function[next].terminator else {
                return None;
            };
            let fails = onward.iter().position(|edge| *edge == edges[1 - side])?;
            (cfg.predecessors(next).len() == 1 && function[next].parameters.is_empty()).then(|| {
                Self {
                    tests: [(*first, side), (*second, 1 - fails)],
                    next,
                    edges: [1 - fails, fails].map(|side| onward[side].clone()),
                }
            })
        })
    }

    /// Moves the instructions of the second block to the first, `block`, and leaves it no branch.
    pub fn gather(&self, function: &mut Function, block: Block) {
        let moved = std::mem::take(&mut function[self.next]).instructions;
        function[block].instructions.extend(moved);
    }
}
