//! Scalar promotion: keeps a variable that lives in memory in a register during a loop, if nothing
//! else in the loop can reach its cell. It is loaded on the way in and stored on the way out.
//!
//! ```text
//! Before                          After
//! loop:                               v0 = load &total
//!     v1 = load &total                jump loop(v0)
//!     v2 = add v1, x              loop(v1):
//!     store &total, v2                v2 = add v1, x
//!     if c then loop else exit        if c then loop(v2) else exit
//! exit:                           exit:
//!                                     store &total, v2
//! ```

use rustc_hash::FxHashMap;

use super::preheaders::with_preheaders;
use crate::compiler::ir::{Block, Cfg, Function, Kind, Loop, Loops, Op, Value, ssa};
use crate::compiler::opt::analysis::alias::Region;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

const MAX_PER_LOOP: usize = 5;

/// Each loop is searched with all those inside it, so only so many levels are.
const MAX_DEPTH: u32 = 8;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let is_variable_store = |value: Value| {
        matches!(function[value].op, Op::Store(_))
            && is_variable(function, function[value].operands[0])
    };
    if !function.instructions().any(is_variable_store) {
        return false;
    }
    with_preheaders(function, context, |function, context, cfg| {
        let (loops, defining_blocks) = (Loops::of(cfg), function.defining_blocks());
        let mut changed = false;
        for each in loops.all.iter().rev().filter(|each| loops.depth(each.header) <= MAX_DEPTH) {
            let blocks = loops.blocks_within(each);
            let mut cells = private_cells(function, context, &blocks);
            cells.retain(|&(address, _)| {
                !defining_blocks[address].is_some_and(|definition| loops.contains(each, definition))
            });
            cells.truncate(MAX_PER_LOOP);
            if !cells.is_empty() {
                promote(function, cfg, &loops, each, &blocks, &cells);
                changed = true;
            }
        }
        ssa::construct(function);
        changed
    })
}

/// Whether an address can be read at any time, which that of a vector's cell cannot.
fn is_variable(function: &Function, address: Value) -> bool {
    !matches!(function[address].op, Op::Element(..) | Op::Select)
}

/// The variables that `blocks` store to, and reach by no other address.
fn private_cells(function: &Function, context: &Context, blocks: &[Block]) -> Vec<(Value, Kind)> {
    let mut regions = FxHashMap::<Value, Region>::default();
    let (mut stored, mut touched, mut shared) = (Vec::new(), 0, 0);
    for &value in blocks.iter().flat_map(|&block| &function[block].instructions) {
        let region =
            context.effects.reads(function, value) | context.effects.writes(function, value);
        match (function[value].op, function[value].operands.first()) {
            (op @ (Op::Load(kind) | Op::Store(kind)), Some(&address))
                if is_variable(function, address) =>
            {
                if regions.insert(address, region).is_none() {
                    shared |= touched & region;
                    touched |= region;
                }
                if op == Op::Store(kind) && !stored.contains(&(address, kind)) {
                    stored.push((address, kind));
                }
            }
            _ => shared |= region,
        }
    }
    stored.retain(|(address, _)| regions[address] & shared == 0);
    stored
}

fn promote(
    function: &mut Function,
    cfg: &Cfg,
    loops: &Loops,
    each: &Loop,
    blocks: &[Block],
    cells: &[(Value, Kind)],
) {
    let mut exits = Vec::new();
    for &block in blocks {
        let outside =
            function[block].terminator.successors().find(|&next| !loops.contains(each, next));
        exits.extend(outside.map(|next| copy::split_edges(function, &[block], next)));
    }
    let (before, site) = (cfg.dominator(each.header).unwrap_or(Function::ENTRY), function.site);
    for &(address, kind) in cells {
        let variable = function.new_variable();
        let first = function.append(before, Op::Load(kind), &[address], site);
        function.append(before, Op::Set(variable), &[first], site);
        for &block in blocks {
            for index in 0..function[block].instructions.len() {
                let value = function[block].instructions[index];
                function.access_variable(value, |cell| (cell == address).then_some(variable));
            }
        }
        for &exit in &exits {
            let last = function.append(exit, Op::Get(variable), &[], site);
            function.append(exit, Op::Store(kind), &[address, last], site);
        }
    }
}
