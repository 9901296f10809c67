//! Marks the arms that a loop is unlikely to take. The code generator moves them out of the way, so
//! that the usual path takes no jump, and gives their values the last claim on registers.
//!
//! ```text
//! Before                             After
//! b1: if x = key then b2 else b3     b1: if x = key then b2 else b3
//! b2: ...; jump b3                   b3: ...; jump b1
//! b3: ...; jump b1                   b2, cold: ...; jump b3
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{Block, Cfg, Comparison, Edge, Function, Loops, Op, Terminator, Value};
use crate::compiler::opt::analysis::prediction::{self, Sources};
use crate::compiler::opt::passes::Context;

/// A value that is compared with this many constants is taken to be always equal to one of them.
const MIN_CASES: u32 = 3;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    if !cfg.has_loop() {
        return false;
    }
    let loops = Loops::of(&cfg);
    mark_arms(function, &cfg, &loops) | mark_edges(function, &cfg, &loops)
}

fn mark_arms(function: &mut Function, cfg: &Cfg, loops: &Loops) -> bool {
    // However rarely an arm is taken, a loop in it may be where the time goes.
    let mut dominates_loop = EntitySet::new();
    for &block in cfg.order.iter().rev() {
        if cfg.is_loop_header(block) || dominates_loop.contains(block) {
            dominates_loop.extend([block].into_iter().chain(cfg.dominator(block)));
        }
    }
    let (cases, mut changed) = (cases(function), false);
    for &block in &cfg.order {
        let Some(parent) = cfg.dominator(block) else { continue };
        let is_cold = function[parent].is_cold
            || (cfg.predecessors(block).len() == 1
                && !dominates_loop.contains(block)
                && !cases.contains(parent)
                && is_unlikely(function, cfg, loops, parent, block));
        function[block].is_cold = is_cold;
        changed |= is_cold;
    }
    changed
}

/// The blocks that end in one test of a chain which chooses among cases, as in an interpreter.
fn cases(function: &Function) -> EntitySet<Block> {
    let subject = |block: Block| {
        let test = &function[function[block].terminator.tested_or_returned()?];
        let is_equality = matches!(test.op, Op::Compare(Comparison::Equal | Comparison::NotEqual));
        (is_equality && function.as_constant(test.operands[1]).is_some()).then(|| test.operands[0])
    };
    let mut counts = SecondaryMap::<Value, u32>::new();
    function.blocks.keys().filter_map(subject).for_each(|value| counts[value] += 1);
    let is_case = |&block: &Block| subject(block).is_some_and(|value| counts[value] >= MIN_CASES);
    let mut cases = EntitySet::new();
    cases.extend(function.blocks.keys().filter(is_case));
    cases
}

/// Whether `arm` is the unlikely side of a branch whose two sides stay in one loop.
fn is_unlikely(function: &Function, cfg: &Cfg, loops: &Loops, branch: Block, arm: Block) -> bool {
    let Terminator::Branch(condition, edges) = &function[branch].terminator else { return false };
    let side = usize::from(edges[1].block == arm);
    let other = edges[1 - side].block;
    let Some(each) = loops.innermost(branch) else { return false };
    let skips_arm = cfg.predecessors(other).len() > 1 && other != each.header;
    let instructions = &function[arm].instructions;
    let has_call = || instructions.iter().any(|&value| function[value].op.is_call());
    edges.iter().all(|edge| loops.contains(each, edge.block))
        && (prediction::unlikely_side(function, *condition) == Some(side)
            || prediction::is_rare_update(function, *condition, instructions)
            || (skips_arm && has_call()))
}

/// Gives a cold block to each edge that records the index of a new best cell.
fn mark_edges(function: &mut Function, cfg: &Cfg, loops: &Loops) -> bool {
    let (sources, mut changed) = (prediction::sources(function), false);
    for &block in cfg.order.iter().filter(|&&block| loops.depth(block) > 0) {
        if let Some(side) = side_of_new_best(function, &sources, block) {
            let arm = function.new_block(0);
            let edge = &mut function[block].terminator.edges_mut()[side];
            let edge = std::mem::replace(edge, Edge::new(arm, &[]));
            (function[arm].terminator, function[arm].is_cold) = (Terminator::Jump(edge), true);
            changed = true;
        }
    }
    changed
}

/// In a branch that only chooses between the index of the best cell and the loop's counter, the
/// edge that passes the counter.
fn side_of_new_best(function: &Function, sources: &Sources, block: Block) -> Option<usize> {
    let Terminator::Branch(condition, [then, otherwise]) = &function[block].terminator else {
        return None;
    };
    let is_counter = |&index: &Value| {
        sources[index].iter().chain([&index]).any(|&value| function.as_offset(value).is_some())
    };
    let mut choices = then.arguments.iter().zip(&otherwise.arguments).map(|(&a, &b)| [a, b]);
    let choice =
        choices.find(|&choice| prediction::compares_cells(function, *condition, choice))?;
    let has_best = choice.iter().any(|&index| function[index].op == Op::Parameter);
    choice.iter().position(is_counter).filter(|_| has_best && then.block == otherwise.block)
}
