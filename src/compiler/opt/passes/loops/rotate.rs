//! Loop rotation: moves a loop's test from its top to its bottom, behind a copy that decides
//! whether to enter.
//!
//! ```text
//! Before                 After
//! WHILE test [ body ]    IF test [ do body while test ]
//! ```
//!
//! An iteration then takes one jump where it took two. And since the body of a loop that is entered
//! runs at least once, `hoist` can move checks out of it.

use crate::compiler::ir::{Block, Cfg, Function, Loop, Loops, Op, ssa};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

const MAX_TEST_SIZE: usize = 16;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let loops = Loops::of(&cfg);
    let rotations: Vec<_> = loops
        .all
        .iter()
        .filter_map(|each| Some((each.header, body(function, &cfg, &loops, each)?)))
        .collect();
    if rotations.is_empty() {
        return false;
    }
    // Blocks of their own keep one rotation from disturbing the edges of another.
    let incoming: Vec<_> =
        rotations.iter().map(|&(header, _)| copy::preheader(function, &cfg, header)).collect();
    for &(header, side) in &rotations {
        let body = function[header].terminator.edges()[side].block;
        copy::split_edges(function, &[header], body);
    }
    copy::export_values(
        function,
        &rotations.iter().map(|&(header, _)| vec![header]).collect::<Vec<_>>(),
    );
    for (&(header, _), entry) in rotations.iter().zip(incoming) {
        let first_test = copy::copy_blocks(function, &[header])[0];
        copy::redirect(function, entry, header, first_test);
    }
    ssa::construct(function);
    true
}

/// Which edge of the header leads into the body, if the loop is worth rotating.
fn body(function: &Function, cfg: &Cfg, loops: &Loops, each: &Loop) -> Option<usize> {
    let header = &function[each.header];
    let exits = |block: Block| {
        function[block].terminator.successors().any(|next| !loops.contains(each, next))
    };
    let mut latches =
        cfg.predecessors(each.header).iter().filter(|&&block| loops.contains(each, block));
    let is_costly =
        |&value: &_| matches!(function.values[value].op, Op::Call { .. } | Op::StackCell(_));
    let is_small =
        header.instructions.len() <= MAX_TEST_SIZE && !header.instructions.iter().any(is_costly);
    let is_worth_it = is_small && exits(each.header) && !latches.all(|&latch| exits(latch));
    header.terminator.successors().position(|next| is_worth_it && loops.contains(each, next))
}
