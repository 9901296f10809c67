//! Takes cells off the heap: into registers if they are only loaded and stored, and into the frame
//! if their address is passed to callees that do not keep it.
//!
//! ```text
//! Before          After
//! p = new_cell    q = stack_cell
//! q = new_cell    call f q, 1
//! store p, 1
//! v1 = load p
//! call f q, v1
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::compiler::ir::{Function, Op, Value, Variable, ssa};
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let is_cell = |&value: &Value| matches!(function[value].op, Op::NewCell(_) | Op::StackCell(_));
    let cells: Vec<Value> = function.instructions().filter(is_cell).collect();
    if cells.is_empty() {
        return false;
    }
    // A tail call outlives the frame, and a block parameter can outlive an iteration of a loop.
    let mut outlives = EntitySet::new();
    outlives.extend(function.passed_values().map(|(_, passed)| passed));
    let mut other_uses = function.use_counts();
    for value in function.instructions() {
        match function[value].op {
            Op::Load(_) | Op::Store(_) => other_uses[function[value].operands[0]] -= 1,
            op if op.is_tail_call() => outlives.extend(function[value].operands.iter().copied()),
            _ => {}
        }
    }
    let usage = context.effects.usage(context.id, function);
    let mut variables = SecondaryMap::<Value, Option<Variable>>::new();
    let mut changed = false;
    for cell in cells {
        match function[cell].op {
            _ if other_uses[cell] == 0 => variables[cell] = Some(function.new_variable()),
            Op::NewCell(kind) if !usage[cell].escapes && !outlives.contains(cell) => {
                function[cell].op = Op::StackCell(kind)
            }
            _ => continue,
        }
        changed = true;
    }
    function.retain_instructions(|value, _| variables[value].is_none());
    for value in function.instructions().collect::<Vec<_>>() {
        function.access_variable(value, |cell| variables[cell]);
    }
    ssa::construct(function);
    changed
}
