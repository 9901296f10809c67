//! Bounds checks in a loop that goes from row to row of a matrix. The length of each row lies in
//! another cache line than the cell, so reading it can double the time of the loop.
//!
//! ```text
//! Before                          After, in the main loop of `split`
//! do  row = m[k]                  if j < the shortest row of any matrix so far:
//!     check j < length of row         do  row = m[k]
//!     sum += row[j]                       check that row is set
//!                                         sum += row[j]
//! ```
//!
//! A global for each type of row holds that shortest length, and every store of such a row updates
//! it. The length is negated, and compared without sign. An unset row then never counts, and the
//! global starts at 0.

use super::guard::Guard;
use crate::compiler::ir::Arithmetic::Sub;
use crate::compiler::ir::{
    Allocations, Block, Comparison, Function, Global, Kind, Mode, Op, Symbol, Value,
};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::analysis::{alias, prediction};
use crate::compiler::opt::passes::Context;
use crate::fault::Fault;

/// The checks of a row that changes at each iteration, at an index that the guard can bound.
pub fn checks(function: &Function, counted: &CountedLoop) -> Vec<Value> {
    let all = || counted.instructions(function);
    if all().any(|value| matches!(function[value].op, Op::Store(Kind::Pointer(_)))) {
        return Vec::new();
    }
    let is_row_check = |&check: &Value| match (function[check].op, &function[check].operands[..]) {
        (Op::CheckIndex, &[row, index, _]) => {
            kind_of_row(function, row).is_some()
                && counted.step_of(row).is_none()
                && counted.step_of(index) == Some(0)
        }
        _ => false,
    };
    all().filter(is_row_check).collect()
}

fn kind_of_row(function: &Function, row: Value) -> Option<Kind> {
    match function[row].op {
        Op::Load(kind) if prediction::is_cell(function, row) => Some(kind),
        _ => None,
    }
}

/// Makes sure that these [`checks`] can only fail on a row that is unset.
pub fn prove(guard: &mut Guard, context: &mut Context, checks: &[Value]) {
    for &check in checks {
        let [row, index] = [0, 1].map(|position| guard.function[check].operands[position]);
        let Some(kind) = kind_of_row(guard.function, row) else { continue };
        let new_global = || context.module.globals.push("shortest_row".into());
        let global = *context.shortest_rows.entry(kind).or_insert_with(new_global);
        let (place, zero) = (address(guard.function, global), guard.function.constant(0));
        // No pass moves or merges the load of a slot, which matters since the stores come later.
        let negated = guard.emit(Op::LoadSlot(0), &[place]);
        let shortest = guard.arithmetic(Sub, zero, negated);
        guard.require_index(place, index, shortest);
    }
}

/// Appends to `block` what is left to do of one of those checks.
pub fn check_is_set(function: &mut Function, block: Block, check: Value) {
    let (row, site) = (function[check].operands[0], function[check].site);
    let unset = function.floating(Op::Address(Symbol::UnsetVector));
    let is_set = function.append(block, Op::Compare(Comparison::NotEqual), &[row, unset], site);
    function.append(block, Op::Check(Fault::UnsetVector), &[is_set], site);
}

/// The pass that makes stores update the globals, once all the guards of the program are known.
pub fn record_lengths(function: &mut Function, context: &mut Context) -> bool {
    if context.shortest_rows.is_empty() {
        return false;
    }
    let mut changed = false;
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function[block].instructions) {
            if let Op::Store(kind) = function[value].op
                && let Some(&global) = context.shortest_rows.get(&kind)
                && context.effects.writes(function, value) & alias::elements(kind, Allocations::ANY)
                    != 0
            {
                record_length(function, block, value, global);
                changed = true;
            }
            function[block].instructions.push(value);
        }
    }
    changed
}

fn record_length(function: &mut Function, block: Block, store: Value, global: Global) {
    let (row, site) = (function[store].operands[1], function[store].site);
    let (place, zero) = (address(function, global), function.constant(0));
    let mut emit = |op, operands: &[Value]| function.append(block, op, operands, site);
    let length = emit(Op::Length, &[row]);
    let new = emit(Op::Arithmetic(Sub, Mode::Wrap), &[zero, length]);
    let old = emit(Op::LoadSlot(0), &[place]);
    let is_shorter = emit(Op::Below, &[old, new]);
    let shortest = emit(Op::Select, &[is_shorter, new, old]);
    emit(Op::StoreSlot(0), &[place, shortest]);
}

fn address(function: &mut Function, global: Global) -> Value {
    function.floating(Op::Address(Symbol::Global(global)))
}
