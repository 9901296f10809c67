//! The edges that few iterations of a loop take. A kernel need not do what lies behind them: it can
//! stop there, and leave that iteration to the scalar loop.
//!
//! ```text
//! The loop                             Its usual iterations
//! do  if v[i] < v[best]: best = i      do  stop if v[i] < v[best]
//!     i += 1                               i += 1
//! while i < n                          while i < n
//! ```

use rustc_hash::FxHashSet;

use crate::compiler::ir::{Block, Cfg, Function, Value};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::analysis::diamond::Diamond;
use crate::compiler::opt::analysis::effects::Effects;
use crate::compiler::opt::analysis::prediction;
use crate::compiler::opt::analysis::test_pair::TestPair;

pub fn leaves_early(function: &Function, counted: &CountedLoop) -> bool {
    counted.is_open || inner_blocks(counted).any(|block| exits(function, counted, block))
}

/// The loop without its rare arms, if it has any.
pub fn usual_loop(
    function: &Function,
    cfg: &Cfg,
    counted: &CountedLoop,
    effects: &Effects,
) -> Option<CountedLoop> {
    let rare_edge = |block: Block| {
        let condition = function[block].terminator.tested_or_returned()?;
        let side = prediction::unlikely_side(function, condition)
            .or_else(|| side_of_new_best(function, counted, &Diamond::at(function, cfg, block)?))?;
        Some((block, side))
    };
    // Two tests of cells seldom pass together.
    let both_pass = |block: Block| {
        let TestPair { tests, next, .. } = TestPair::at(function, cfg, block)?;
        let on_cells = tests.iter().all(|&(test, _)| prediction::is_unpredictable(function, test));
        (on_cells && next != counted.latch && !exits(function, counted, next))
            .then_some((next, tests[1].1))
    };
    let branches = inner_blocks(counted).filter(|&block| !exits(function, counted, block));
    let edges: FxHashSet<_> =
        branches.filter_map(|block| rare_edge(block).or_else(|| both_pass(block))).collect();
    (!edges.is_empty()).then(|| counted.without(function, effects, edges))?
}

fn inner_blocks(counted: &CountedLoop) -> impl Iterator<Item = Block> {
    counted.blocks.iter().copied().filter(|&block| block != counted.latch)
}

fn exits(function: &Function, counted: &CountedLoop, block: Block) -> bool {
    function[block].terminator.successors().any(|next| !counted.blocks.contains(&next))
}

/// The side that replaces the best value so far, or its index.
fn side_of_new_best(
    function: &Function,
    counted: &CountedLoop,
    diamond: &Diamond,
) -> Option<usize> {
    let is_old = |value: &Value| {
        function[counted.header()].parameters.contains(value) && counted.step_of(*value).is_none()
    };
    let (_, choice) = diamond.choices(function).find(|&(_, choice)| {
        prediction::keeps_best(function, diamond.condition, choice)
            || prediction::compares_cells(function, diamond.condition, choice)
    })?;
    Some(1 - choice.iter().position(is_old)?)
}
