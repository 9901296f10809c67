//! Marks the arms that a loop is unlikely to take. The code generator moves them out of the way, so
//! that the usual path takes no jump, and gives their values the last claim on registers.
//!
//! ```text
//! Before                             After
//! b1: if x = key then b2 else b3     b1: if x = key then b2 else b3
//! b2: ...; jump b3                   b3: ...; jump b1
//! b3: ...; jump b1                   b2, cold: ...; jump b3
//! ```

use cranelift_entity::EntitySet;

use crate::compiler::ir::{Block, Cfg, Function, Loops, Op, Terminator};
use crate::compiler::opt::analysis::prediction;
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    if !cfg.has_loop() {
        return false;
    }
    let loops = Loops::of(&cfg);
    // However rarely an arm is taken, a loop in it may be where the time goes.
    let mut dominates_loop = EntitySet::new();
    for &block in cfg.order.iter().rev() {
        if cfg.is_loop_header(block) || dominates_loop.contains(block) {
            dominates_loop.extend([block].into_iter().chain(cfg.dominator(block)));
        }
    }
    let mut changed = false;
    for &block in &cfg.order {
        let Some(parent) = cfg.dominator(block) else { continue };
        let is_cold = function[parent].is_cold
            || (cfg.predecessors(block).len() == 1
                && !dominates_loop.contains(block)
                && is_unlikely(function, &cfg, &loops, parent, block));
        function[block].is_cold = is_cold;
        changed |= is_cold;
    }
    changed
}

/// Whether `arm` is the unlikely side of a branch whose two sides stay in one loop.
fn is_unlikely(function: &Function, cfg: &Cfg, loops: &Loops, branch: Block, arm: Block) -> bool {
    let Terminator::Branch(condition, edges) = &function[branch].terminator else { return false };
    let side = usize::from(edges[1].block == arm);
    let other = &edges[1 - side];
    let Some(each) = loops.innermost(branch) else { return false };
    if !edges.iter().all(|edge| loops.contains(each, edge.block)) {
        return false;
    }
    let skips_arm = cfg.predecessors(other.block).len() > 1 && other.block != each.header;
    let is_slow = |&value: &_| {
        matches!(function.values[value].op, Op::Call { .. } | Op::Runtime(_) | Op::NewVector(_))
    };
    let updates_best = || match &function[arm].terminator {
        Terminator::Jump(edge) if edge.block == other.block => {
            let mut choices = edge.arguments.iter().zip(&other.arguments);
            choices.any(|(&new, &old)| {
                prediction::keeps_best_index(function, *condition, [new, old])
                    || prediction::keeps_best(function, *condition, [new, old])
            })
        }
        _ => false,
    };
    prediction::unlikely_side(function, *condition) == Some(side)
        || (skips_arm && (function[arm].instructions.iter().any(is_slow) || updates_best()))
}
