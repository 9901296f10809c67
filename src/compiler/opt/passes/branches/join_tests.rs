//! Makes one branch of an `and` or an `or` of cells. The processor would often predict each of the
//! tests wrongly, while what they come to together is easier to foresee.
//!
//! ```text
//! Before                       After
//!     if a then b1 else no     v1 = and a, b
//! b1: if b then yes else no    if v1 then yes else no
//! ```

use crate::compiler::ir::{Bits, Block, Cfg, Comparison, Function, Op, Terminator};
use crate::compiler::opt::analysis::prediction::{MAX_JOINED_TESTS, is_unpredictable};
use crate::compiler::opt::analysis::test_pair::TestPair;
use crate::compiler::opt::passes::Context;

/// The most instructions that a second test may take.
const MAX_SIZE: usize = 3;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut changed = false;
    for &block in &cfg.order {
        let join_next = |_| join(function, &cfg, block);
        changed |= (1..MAX_JOINED_TESTS).map_while(join_next).count() > 0;
    }
    function.remove_unreachable_blocks();
    changed
}

fn join(function: &mut Function, cfg: &Cfg, block: Block) -> Option<()> {
    let pair = TestPair::at(function, cfg, block)?;
    let second = &function[pair.next].instructions;
    (second.len() <= MAX_SIZE
        && second.iter().all(|&value| function[value].op.is_speculable())
        && pair.tests.iter().all(|&(condition, _)| is_unpredictable(function, condition)))
    .then_some(())?;
    pair.gather(function, block);
    // If they pass on different sides, one is negated: for choice a comparison, as that is free.
    let mut tests = pair.tests;
    tests.sort_by_key(|&(condition, _)| matches!(function[condition].op, Op::Compare(_)));
    let [(kept, side), (mut other, other_side)] = tests;
    let site = function[other].site;
    if side != other_side {
        let (op, operand) = match function[other].op {
            Op::Compare(_) => (Op::Compare(Comparison::Equal), function.constant(0)),
            _ => (Op::Bits(Bits::Xor), function.constant(1)),
        };
        other = function.append(block, op, &[other, operand], site);
    }
    let joined =
        function.append(block, Op::Bits([Bits::And, Bits::Or][side]), &[kept, other], site);
    let mut edges = pair.edges;
    edges.swap(0, side);
    function[block].terminator = Terminator::Branch(joined, edges);
    Some(())
}
