//! Removes a load from a cell whose contents are known, and a store of what a cell holds already.
//!
//! ```text
//! Before                 After
//! store.integer p, 7     store.integer p, 7
//! store.byte q, 1        store.byte q, 1
//! v1 = load.integer p    return 7
//! return v1
//! ```
//!
//! Cells of different types are never the same cell, so the second store leaves the first known.

use cranelift_entity::SecondaryMap;

use crate::compiler::ir::{Block, Cfg, Function, Loop, Loops, Op, Value};
use crate::compiler::opt::analysis::alias::{Region, are_distinct};
use crate::compiler::opt::passes::Context;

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
    let loop_writes = context.effects.loop_writes(function, &loops);
    let mut at_end = SecondaryMap::<Block, Memory>::new();
    let mut replaced = SecondaryMap::<Value, Option<Value>>::with_capacity(function.values.len());
    for &block in &cfg.order {
        let mut memory = Memory::at_start(block, &cfg, &at_end);
        if let Some(entered) = loops.innermost(block).filter(|found| found.header == block) {
            let writes = loop_writes[entered.index];
            memory.0.retain(|contents| {
                contents.region & writes == 0 || survives(function, context, entered, contents)
            });
        }
        for &value in &function[block].instructions {
            let operand = |index: usize| {
                replaced[function[value].operands[index]].unwrap_or(function[value].operands[index])
            };
            let contents = |kind, value| {
                let region = context.effects.region(function, operand(0), kind);
                Contents { address: operand(0), region, value }
            };
            replaced[value] = match function[value].op {
                Op::Load(kind) => memory.load(contents(kind, value)),
                Op::Store(kind) => memory.store(function, contents(kind, operand(1))),
                _ => {
                    memory.forget(context.effects.writes(function, value));
                    continue;
                }
            };
        }
        at_end[block] = memory;
    }
    let changed = function.retain_instructions(|value, _| replaced[value].is_none());
    if changed {
        function.replace_uses(|used| replaced[used].unwrap_or(used));
    }
    changed
}

/// Whether every write of an innermost loop is visibly to another cell.
fn survives(function: &Function, context: &Context, each: &Loop, contents: &Contents) -> bool {
    each.children.is_empty()
        && each.blocks.iter().flat_map(|&block| &function[block].instructions).all(|&value| {
            let is_elsewhere = || {
                matches!(function[value].op, Op::Store(_))
                    && are_distinct(function, function[value].operands[0], contents.address)
            };
            context.effects.writes(function, value) & contents.region == 0 || is_elsewhere()
        })
}

/// The cells whose contents are known at one point, oldest first.
#[derive(Clone, Default)]
struct Memory(Vec<Contents>);

impl Memory {
    /// What holds at the end of every predecessor, back edges aside.
    fn at_start(block: Block, cfg: &Cfg, at_end: &SecondaryMap<Block, Self>) -> Self {
        let mut earlier =
            cfg.predecessors(block).iter().filter(|&&other| !cfg.dominates(block, other));
        let mut memory = earlier.next().map_or(Self::default(), |&first| at_end[first].clone());
        earlier.for_each(|&other| memory.0.retain(|contents| at_end[other].0.contains(contents)));
        memory
    }

    /// Gives the value that makes the load needless, if there is one.
    fn load(&mut self, loaded: Contents) -> Option<Value> {
        let held = self.held_at(loaded.address);
        if held.is_none() {
            self.remember(loaded);
        }
        held
    }

    /// Gives the stored value if the cell holds it already.
    fn store(&mut self, function: &Function, stored: Contents) -> Option<Value> {
        if self.held_at(stored.address) == Some(stored.value) {
            return Some(stored.value);
        }
        self.0.retain(|other| {
            other.region & stored.region == 0
                || are_distinct(function, other.address, stored.address)
        });
        self.remember(stored);
        None
    }

    fn held_at(&self, address: Value) -> Option<Value> {
        self.0.iter().find(|contents| contents.address == address).map(|contents| contents.value)
    }

    fn remember(&mut self, contents: Contents) {
        if self.0.len() == MAX_KNOWN {
            self.0.remove(0);
        }
        self.0.push(contents);
    }

    fn forget(&mut self, written: Region) {
        self.0.retain(|contents| contents.region & written == 0);
    }
}
