//! Predictive commoning: carries in a register what one iteration stores and the next one loads,
//! as recurrences and dynamic programming do. The store stays, but nothing waits for it.
//!
//! ```text
//! Before                            After
//! do  v[i] = v[i - 1] + w[i]        x = v[i - 1]
//!     i += 1                        do  x = x + w[i]; v[i] = x
//! while i < n                           i += 1
//!                                   while i < n
//! ```

use cranelift_entity::EntitySet;

use super::preheaders::safe_address;
use crate::compiler::ir::{Arithmetic, Block, Cfg, Function, Kind, Mode, Op, Value, ssa};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// How deep the arithmetic of an index may nest.
const MAX_DEPTH: u32 = 4;
/// How many of a loop's stores are tried.
const MAX_STORES: usize = 4;

/// A cell of a vector of integers, at the index `base + offset`.
#[derive(Clone, Copy, PartialEq)]
struct Cell {
    /// The operation that gives its address.
    element: Op,
    vector: Value,
    base: Value,
    offset: i64,
}

struct Recurrence {
    loads: Vec<Value>,
    stores: Vec<Value>,
    /// The cell that is loaded.
    cell: Cell,
    /// Whether that is the stored cell itself, which stays where it is.
    is_fixed: bool,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut changed = false;
    for counted in CountedLoop::all(function, &cfg, &context.effects) {
        let is_store = |&value: &Value| function[value].op == Op::Store(Kind::Integer);
        let found = counted
            .instructions(function)
            .filter(is_store)
            .take(MAX_STORES)
            .find_map(|store| find(function, &cfg, context, &counted, store));
        if let Some(recurrence) = found {
            carry(function, &cfg, &counted, &recurrence);
            changed = true;
        }
    }
    if changed {
        ssa::construct(function);
    }
    changed
}

/// All that the loop may write to the vector of the store `first` must go to one cell, on every
/// iteration.
fn find(
    function: &Function,
    cfg: &Cfg,
    context: &Context,
    counted: &CountedLoop,
    first: Value,
) -> Option<Recurrence> {
    let all = || counted.instructions(function);
    let (stored, region) = (cell(function, first)?, context.effects.writes(function, first));
    let stores: Vec<_> =
        all().filter(|&value| context.effects.writes(function, value) & region != 0).collect();
    let step = counted.step_of(stored.base)?;
    let loaded = Cell { offset: stored.offset.checked_sub(step)?, ..stored };
    let is_load = |&value: &Value| {
        matches!(function[value].op, Op::Load(_)) && cell(function, value) == Some(loaded)
    };
    let loads: Vec<_> = all().filter(is_load).collect();
    let is_recurrence = !loads.is_empty()
        && !counted.defines(stored.vector)
        && is_linear(function, counted, stored.base, MAX_DEPTH)
        && stores.iter().all(|&store| cell(function, store) == Some(stored))
        && (step == 0
            || always_stores(cfg, counted, |block| {
                function[block].instructions.iter().any(|value| stores.contains(value))
            }));
    is_recurrence.then_some(Recurrence { loads, stores, cell: loaded, is_fixed: step == 0 })
}

fn cell(function: &Function, access: Value) -> Option<Cell> {
    let (Op::Load(Kind::Integer) | Op::Store(Kind::Integer)) = function[access].op else {
        return None;
    };
    let address = &function[function[access].operands[0]];
    let (Op::Element(..), &[vector, index]) = (address.op, &address.operands[..]) else {
        return None;
    };
    let (base, offset) = function.as_offset(index).unwrap_or((index, 0));
    Some(Cell { element: address.op, vector, base, offset })
}

/// Whether [`first_value`] can compute a value that has a step.
fn is_linear(function: &Function, counted: &CountedLoop, value: Value, depth: u32) -> bool {
    let is_operand_linear = |&used: &Value| is_linear(function, counted, used, depth - 1);
    match function[value].op {
        _ if !counted.defines(value) => true,
        Op::Arithmetic(op, _) if !op.is_division() && depth > 0 => {
            function[value].operands[..2].iter().all(is_operand_linear)
        }
        op => op == Op::Parameter,
    }
}

fn always_stores(cfg: &Cfg, counted: &CountedLoop, stores: impl Fn(Block) -> bool) -> bool {
    let mut has_stored = EntitySet::new();
    for &block in &counted.blocks {
        if stores(block)
            || cfg.predecessors(block).iter().all(|&before| has_stored.contains(before))
        {
            has_stored.insert(block);
        }
    }
    has_stored.contains(counted.latch)
}

fn carry(function: &mut Function, cfg: &Cfg, counted: &CountedLoop, recurrence: &Recurrence) {
    let site = function[recurrence.loads[0]].site;
    // `latest` follows the stores, and `previous` is what it was when the iteration began.
    let latest = function.new_variable();
    let previous = if recurrence.is_fixed { latest } else { function.new_variable() };
    let preheader = copy::preheader(function, cfg, counted.header());
    let first = first_contents(function, counted, preheader, recurrence.cell);
    function.append(preheader, Op::Set(latest), &[first], site);
    recurrence.loads.iter().for_each(|&load| function.rewrite(load, Op::Get(previous), &[]));
    for &block in &counted.blocks {
        let instructions = std::mem::take(&mut function[block].instructions);
        if block == counted.header() {
            let contents = function.append(block, Op::Get(latest), &[], site);
            function.append(block, Op::Set(previous), &[contents], site);
        }
        for value in instructions {
            function[block].instructions.push(value);
            if recurrence.stores.contains(&value) {
                function.append(block, Op::Set(latest), &[function[value].operands[1]], site);
            }
        }
    }
}

fn first_contents(
    function: &mut Function,
    counted: &CountedLoop,
    preheader: Block,
    cell: Cell,
) -> Value {
    let base = first_value(function, counted, preheader, cell.base);
    let (offset, site) = (function.constant(cell.offset), function[counted.counter].site);
    let mut emit = |op, operands: &[Value]| function.append(preheader, op, operands, site);
    let index = emit(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), &[base, offset]);
    let element = emit(cell.element, &[cell.vector, index]);
    let (_, address) = safe_address(function, preheader, element);
    function.append(preheader, Op::Load(Kind::Integer), &[address], site)
}

fn first_value(
    function: &mut Function,
    counted: &CountedLoop,
    preheader: Block,
    value: Value,
) -> Value {
    let position = function[counted.header()].parameters.iter().position(|&p| p == value);
    match (function[value].op, position) {
        (_, Some(position)) => function[preheader].parameters[position],
        (Op::Arithmetic(op, _), _) if counted.defines(value) => {
            let operands = [0, 1].map(|side| {
                first_value(function, counted, preheader, function[value].operands[side])
            });
            function.append(
                preheader,
                Op::Arithmetic(op, Mode::Wrap),
                &operands,
                function[value].site,
            )
        }
        _ => value,
    }
}
