//! Removes a load from a cell whose contents are known, and a store of what a cell holds already.

use cranelift_entity::SecondaryMap;

use crate::compiler::ir::{Block, Cfg, Function, Loops, Op, Value};
use crate::compiler::opt::Context;
use crate::compiler::opt::analysis::alias::{Region, are_distinct};

/// How many cells are remembered. It bounds both the time taken here and the registers taken later.
const MAX_KNOWN: usize = 16;

#[derive(Clone, Copy, PartialEq)]
struct Contents {
    address: Value,
    region: Region,
    value: Value,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function.instructions().any(|value| matches!(function[value].op, Op::Load(_))) {
        return false;
    }
    let cfg = Cfg::of(function);
    let loops = Loops::of(&cfg);
    let loop_writes = context.loop_writes(function, &loops);
    let mut at_end = SecondaryMap::<Block, Vec<Contents>>::new();
    let mut replaced = SecondaryMap::<Value, Option<Value>>::with_capacity(function.values.len());
    for &block in &cfg.order {
        let mut earlier =
            cfg.predecessors(block).iter().filter(|&&other| !cfg.dominates(block, other));
        let mut known = earlier.next().map_or(Vec::new(), |&first| at_end[first].clone());
        earlier.for_each(|&other| known.retain(|contents| at_end[other].contains(contents)));
        if let Some(entered) = loops.innermost(block).filter(|found| found.header == block) {
            known.retain(|contents| contents.region & loop_writes[entered.index] == 0);
        }
        for &value in &function[block].instructions {
            let operand = |index: usize| {
                replaced[function[value].operands[index]].unwrap_or(function[value].operands[index])
            };
            let (kind, address, stored) = match function[value].op {
                Op::Load(kind) => (kind, operand(0), None),
                Op::Store(kind) => (kind, operand(0), Some(operand(1))),
                _ => {
                    let written = context.writes(function, value);
                    known.retain(|contents| contents.region & written == 0);
                    continue;
                }
            };
            let held = known.iter().find(|contents| contents.address == address).map(|c| c.value);
            if held.is_some() && (stored.is_none() || stored == held) {
                replaced[value] = held;
                continue;
            }
            let region = context.region(function, address, kind);
            if stored.is_some() {
                known.retain(|other| {
                    other.region & region == 0 || are_distinct(function, other.address, address)
                });
            }
            if known.len() == MAX_KNOWN {
                known.remove(0);
            }
            known.push(Contents { address, region, value: stored.unwrap_or(value) });
        }
        at_end[block] = known;
    }
    let changed = function.retain_instructions(|value, _| replaced[value].is_none());
    if changed {
        function.replace_uses(|used| replaced[used].unwrap_or(used));
    }
    changed
}
