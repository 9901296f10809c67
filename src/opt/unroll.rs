//! Repeats the body of a very short loop, so that only one turn in several takes a jump.

use super::{Context, copy};
use crate::ir::{Block, Function, Op, ssa};

/// The most instructions that an unrolled loop may have, and the most turns.
const MAX_SIZE: usize = 40;
const MAX_TURNS: usize = 4;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let loops: Vec<_> =
        function.blocks.keys().filter(|&block| turns(function, block) > 1).collect();
    if loops.is_empty() {
        return false;
    }
    let turns: Vec<_> = loops.iter().map(|&block| turns(function, block)).collect();
    copy::isolate(function, &loops.iter().map(|&block| vec![block]).collect::<Vec<_>>());
    for (block, turns) in loops.into_iter().zip(turns) {
        let copies: Vec<_> =
            (1..turns).flat_map(|_| copy::copy_blocks(function, &[block])).collect();
        for (&from, &to) in std::iter::once(&block).chain(&copies).zip(&copies) {
            copy::redirect(function, from, block, to);
        }
    }
    ssa::construct(function);
    true
}

/// How many turns of `block` to make one, if it is a whole loop.
fn turns(function: &Function, block: Block) -> usize {
    let data = &function[block];
    let is_slow = |&value: &_| {
        matches!(function.values[value].op, Op::Call { .. } | Op::Runtime(_) | Op::NewVector(_))
    };
    if !data.terminator.successors().any(|next| next == block)
        || data.instructions.iter().any(is_slow)
    {
        return 1;
    }
    (MAX_SIZE / (data.instructions.len() + 1)).min(MAX_TURNS)
}
