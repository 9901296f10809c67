//! Jump threading: an edge that passes a constant, which a later branch tests, gets its own copy
//! of the way to that branch's outcome. APS has no `break`, so this is how one is recovered.
//!
//! ```text
//! Before                                     After
//! WHILE (and (not found) (lt i n))           WHILE (lt i n)
//!   [ IF c [ SET found true ] [ ... ];         [ IF c [ SET i (add i 1); break ] [ ... ];
//!     SET i (add i 1) ]                          SET i (add i 1) ]
//! ```
//!
//! `simplify_cfg` does the same through empty blocks, which need no copy.

use smallvec::SmallVec;

use crate::compiler::ir::{Block, Cfg, Function, Loops, Op, Terminator, Value, ssa};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// The most blocks and instructions that are copied for one edge.
const MAX_BLOCKS: usize = 3;
const MAX_SIZE: usize = 12;

/// The most constants that are followed at once.
const MAX_KNOWN: usize = 8;

/// An edge, the blocks that follow it, and the edge by which it is sure to leave the last of them.
struct Thread {
    source: Block,
    edge: usize,
    path: SmallVec<[Block; MAX_BLOCKS]>,
    outcome: usize,
}

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let loops = Loops::of(&cfg);
    let edges = cfg.order.iter().flat_map(|&block| {
        (0..function[block].terminator.edges().len()).map(move |edge| (block, edge))
    });
    let threads: Vec<_> =
        edges.filter_map(|(source, edge)| follow(function, &cfg, &loops, source, edge)).collect();
    if threads.is_empty() {
        return false;
    }
    let regions: Vec<_> =
        threads.iter().flat_map(|thread| &thread.path).map(|&block| vec![block]).collect();
    copy::export_values(function, &regions);
    // All the copies are made from the function as it was, and only then put to use.
    let copies: Vec<_> = threads.iter().map(|thread| copy_path(function, thread)).collect();
    for (thread, copy) in threads.iter().zip(copies) {
        function[thread.source].terminator.edges_mut()[thread.edge].block = copy;
    }
    ssa::construct(function);
    true
}

/// Follows the constants that an edge passes, until a branch tests one of them.
fn follow(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    source: Block,
    index: usize,
) -> Option<Thread> {
    let mut edge = &function[source].terminator.edges()[index];
    let (mut path, mut size) = (SmallVec::new(), 0);
    let mut known = SmallVec::<[(Value, i64); MAX_KNOWN]>::new();
    while path.len() < MAX_BLOCKS {
        let (block, data) = (edge.block, &function[edge.block]);
        let passed =
            data.parameters.iter().zip(&edge.arguments).filter_map(|(&parameter, &argument)| {
                let constant = function.as_constant(argument).filter(|_| path.is_empty());
                Some((parameter, constant.or(lookup(&known, argument))?))
            });
        known = passed.take(MAX_KNOWN).collect();
        size += data.instructions.len();
        let is_costly = |&value: &Value| {
            matches!(function[value].op, Op::Call { .. } | Op::StackCell(_) | Op::Frame(_))
        };
        if known.is_empty() || size > MAX_SIZE || data.instructions.iter().any(is_costly) {
            return None;
        }
        let previous = path.last().copied().unwrap_or(source);
        path.push(block);
        let heads = loops.innermost(block).filter(|found| found.header == block);
        match &data.terminator {
            Terminator::Jump(next) if heads.is_none() => edge = next,
            Terminator::Branch(condition, edges) => {
                let outcome = usize::from(!decide(function, *condition, &known)?);
                // A copy of a header that went on into its loop would be a second entry to it.
                let leaves = |each| {
                    cfg.dominates(block, previous) && !loops.contains(each, edges[outcome].block)
                };
                return heads.is_none_or(leaves).then_some(Thread {
                    source,
                    edge: index,
                    path,
                    outcome,
                });
            }
            _ => return None,
        }
    }
    None
}

fn lookup(known: &[(Value, i64)], value: Value) -> Option<i64> {
    known.iter().find(|pair| pair.0 == value).map(|pair| pair.1)
}

fn decide(function: &Function, condition: Value, known: &[(Value, i64)]) -> Option<bool> {
    let number = |value| function.as_constant(value).or(lookup(known, value));
    match (function[condition].op, &function[condition].operands[..]) {
        (Op::Compare(comparison), &[a, b]) => Some(comparison.apply(number(a)?, number(b)?)),
        _ => Some(lookup(known, condition)? != 0),
    }
}

/// Gives the first block of the copy.
fn copy_path(function: &mut Function, thread: &Thread) -> Block {
    let copies: Vec<_> =
        thread.path.iter().flat_map(|&block| copy::copy_blocks(function, &[block])).collect();
    for (index, &copy) in copies.iter().enumerate() {
        let terminator = &mut function[copy].terminator;
        match copies.get(index + 1) {
            Some(&next) => terminator.edges_mut()[0].block = next,
            None => *terminator = Terminator::Jump(terminator.edges()[thread.outcome].clone()),
        }
    }
    copies[0]
}
