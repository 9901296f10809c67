//! Replaces a loop that makes a few iterations, known in advance, by that many copies of its body.
//! The counter becomes a constant in each, and the processor predicts each copy's branches apart.
//!
//! ```text
//! Before                             After
//! SET i 0;                           SET (nth v 0) 0;
//! WHILE (lt i 3)                     SET (nth v 1) 7;
//!   [ SET (nth v i) (mul i 7);       SET (nth v 2) 14
//!     SET i (add i 1) ]
//! ```
//!
//! The copies keep their tests, and the last leads to the loop as it was. Folding removes both.

use crate::compiler::ir::{Block, Cfg, Function, FunctionId, MAIN, ssa};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

const MAX_ITERATIONS: i64 = 16;
/// The most instructions that the copies of one loop may have, and those of all a function's loops.
const MAX_SIZE: usize = 300;
const MAX_GROWTH: usize = 1000;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut room = MAX_GROWTH;
    let mut plans = Vec::new();
    for counted in CountedLoop::all(function, &cfg, &context.effects) {
        let runs_once = context.id == MAIN && counted.depth == 1;
        if let Some((iterations, size)) = unrolled(function, context.id, &cfg, &counted)
            && size <= MAX_SIZE.min(room)
            && !runs_once
        {
            room -= size;
            plans.push((copy::preheader(function, &cfg, counted.header()), iterations, counted));
        }
    }
    if plans.is_empty() {
        return false;
    }
    copy::export_values(
        function,
        &plans.iter().map(|plan| plan.2.blocks.clone()).collect::<Vec<_>>(),
    );
    for (preheader, iterations, counted) in plans {
        (0..iterations).fold(preheader, |previous, _| peel(function, &counted, previous));
    }
    ssa::construct(function);
    true
}

/// How many iterations a loop makes, and the size of that many copies. A loop that makes a call is
/// only worth it in a search that backtracks: each copy then has its own branches to predict.
fn unrolled(
    function: &Function,
    id: FunctionId,
    cfg: &Cfg,
    counted: &CountedLoop,
) -> Option<(usize, usize)> {
    let iterations =
        counted.trip_count(function, cfg).filter(|&count| count <= MAX_ITERATIONS)? as usize;
    let ops = || counted.instructions(function).map(|value| function[value].op);
    let only_recurses = ops().all(|op| !op.is_call() || op.direct_callee() == Some(id));
    only_recurses.then(|| (iterations, iterations * counted.size(function)))
}

/// Puts a copy of the body between `previous` and the header, and gives the copy's latch.
fn peel(function: &mut Function, counted: &CountedLoop, previous: Block) -> Block {
    let copies = copy::copy_loop_body(function, &counted.blocks);
    copy::redirect(function, previous, counted.header(), copies[0]);
    let latch = counted.blocks.iter().position(|&block| block == counted.latch);
    copies[latch.unwrap_or(0)]
}
