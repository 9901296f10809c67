//! Repeats the body of a very short loop, so that only one iteration in several takes a jump.
//! Counted loops are left to `split`, which does better.
//!
//! ```text
//! Before                        After
//! b1: body                      b1: body
//!     if c then b1 else exit        if c then b2 else exit
//!                               b2: body
//!                                   if c then b1 else exit
//! ```

use rustc_hash::FxHashSet;

use crate::compiler::ir::{Block, Cfg, Function, Op, ssa};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// The most instructions that an unrolled loop may have, and the most copies of its body.
const MAX_SIZE: usize = 40;
const MAX_FACTOR: usize = 4;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let is_loop =
        |&block: &Block| function[block].terminator.successors().any(|next| next == block);
    let with_factor = |block| {
        Some((block, unroll_factor(size(function, &[block])?))).filter(|&(_, factor)| factor > 1)
    };
    let mut loops: Vec<_> =
        function.blocks.keys().filter(is_loop).filter_map(with_factor).collect();
    if !loops.is_empty() {
        let counted = CountedLoop::all(function, &Cfg::of(function), &context.effects);
        let latches: FxHashSet<Block> = counted.iter().map(|each| each.latch).collect();
        loops.retain(|(block, _)| !latches.contains(block));
    }
    if loops.is_empty() {
        return false;
    }
    copy::export_values(function, &loops.iter().map(|&(block, _)| vec![block]).collect::<Vec<_>>());
    for (block, factor) in loops {
        let copies: Vec<_> =
            (1..factor).flat_map(|_| copy::copy_blocks(function, &[block])).collect();
        for (&from, &to) in std::iter::once(&block).chain(&copies).zip(&copies) {
            copy::redirect(function, from, block, to);
        }
    }
    ssa::construct(function);
    true
}

/// How many copies to make of a body of that size.
pub fn unroll_factor(size: usize) -> usize {
    (MAX_SIZE / size).min(MAX_FACTOR)
}

/// The size of a loop's body, unless it makes a call, beside which its tests cost nothing.
pub fn size(function: &Function, blocks: &[Block]) -> Option<usize> {
    let instructions = || blocks.iter().flat_map(|&block| &function[block].instructions);
    let is_slow = |&value: &_| {
        matches!(function.values[value].op, Op::Call { .. } | Op::Runtime(_) | Op::NewVector(_))
    };
    (!instructions().any(is_slow)).then(|| instructions().count() + blocks.len())
}
