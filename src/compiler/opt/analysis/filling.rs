//! Finds the new vectors that a loop fills before anything reads them, as when a matrix gets its
//! rows. The first contents of such a vector are never seen, so none of its rows is ever unset.
//!
//! ```text
//!     v = new_vector n
//!     jump b1(0)
//! b1(i):
//!     if i < n then b2 else filled
//! b2: v[i] = ...
//!     jump b1(i + 1)
//! ```

use rustc_hash::FxHashSet;

use super::alias::{self, Region};
use super::effects::Effects;
use crate::compiler::ir::{Block, Cfg, Comparison, Function, Op, Terminator, Value};

/// How far from its allocation a vector may be filled, in instructions.
const MAX_DISTANCE: usize = 400;

/// The [`Op::NewVector`] instructions whose vectors are filled before they are read.
pub fn filled_vectors(function: &Function, effects: &Effects) -> FxHashSet<Value> {
    let mut filled = FxHashSet::default();
    if !function.instructions().any(|value| matches!(function[value].op, Op::NewVector(_))) {
        return filled;
    }
    let (cfg, defining_blocks) = (Cfg::of(function), function.defining_blocks());
    let mut tried = FxHashSet::default();
    for &block in &cfg.order {
        for &store in &function[block].instructions {
            if let (Op::Store(_), &[address, _]) =
                (function[store].op, &function[store].operands[..])
                && let (Op::Element(kind, allocations), &[vector, index]) =
                    (function[address].op, &function[address].operands[..])
                && let (Op::NewVector(_), &[length]) =
                    (function[vector].op, &function[vector].operands[..])
                && let (Some(start), Some(header)) =
                    (defining_blocks[vector], defining_blocks[index])
                && covers(function, &cfg, header, block, [index, length])
                && tried.insert(vector)
            {
                let cells = alias::elements(kind, allocations);
                let way = Way { function, effects, start, vector, header, cells };
                filled.extend(way.is_unread().then_some(vector));
            }
        }
    }
    filled
}

/// Whether `header` takes its second edge only once `block` has run with each `index` below `length`.
fn covers(
    function: &Function,
    cfg: &Cfg,
    header: Block,
    block: Block,
    [index, length]: [Value; 2],
) -> bool {
    let position = function[header].parameters.iter().position(|&parameter| parameter == index);
    let (Some(position), &Terminator::Branch(test, _)) = (position, &function[header].terminator)
    else {
        return false;
    };
    let counts = |&from: &Block| {
        let mut edges = function[from].terminator.edges().iter().filter(|e| e.block == header);
        edges.all(|edge| match edge.arguments[position] {
            next if cfg.dominates(header, from) => {
                cfg.dominates(block, from) && function.as_offset(next) == Some((index, 1))
            }
            first => function.as_constant(first) == Some(0),
        })
    };
    function.as_comparison(test, 0) == Some((Comparison::Less, index, length))
        && cfg.is_loop_header(header)
        && cfg.predecessors(header).iter().all(counts)
}

/// The paths from the allocation of `vector`, in the block `start`, to the end of the loop at `header`.
struct Way<'a> {
    function: &'a Function,
    effects: &'a Effects,
    start: Block,
    vector: Value,
    header: Block,
    cells: Region,
}

impl Way<'_> {
    /// Whether none of them reads `cells`, returns, or allocates the vector again.
    fn is_unread(&self) -> bool {
        let function = self.function;
        let (mut pending, mut seen, mut distance) = (vec![self.start], FxHashSet::default(), 0);
        while let Some(block) = pending.pop() {
            for &value in function[block].instructions.iter().rev() {
                if value == self.vector {
                    break;
                }
                distance += 1;
                if distance > MAX_DISTANCE || self.effects.reads(function, value) & self.cells != 0
                {
                    return false;
                }
            }
            let edges = function[block].terminator.edges();
            let onward = if block == self.header { &edges[..1] } else { edges };
            distance += 1;
            if edges.is_empty()
                || distance > MAX_DISTANCE
                || onward.iter().any(|edge| edge.block == self.start)
            {
                return false;
            }
            pending.extend(onward.iter().map(|edge| edge.block).filter(|&next| seen.insert(next)));
        }
        self.start != self.header
    }
}
