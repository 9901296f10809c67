//! Marks the address of each cell with the allocations that its vector may come from. A store to
//! one vector then leaves known what another holds, and each has an interval for its contents.
//!
//! ```text
//! Before                      After
//! p = element v, i            p = element[0] v, i
//! q = element w, i            q = element[1, 2] w, i
//! ```

use crate::compiler::ir::{Function, Op};
use crate::compiler::opt::analysis::filling::filled_vectors;
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let allocations = |vector| context.points_to.allocations(context.id, vector);
    let mut changed = false;
    for &value in function.blocks.values().flat_map(|block| &block.instructions) {
        let instruction = &mut function.values[value];
        if let Op::Element(kind, _) = instruction.op {
            instruction.op = Op::Element(kind, allocations(instruction.operands[0]));
            changed = true;
        }
    }
    context.effects.narrow_summary(context.id, function);
    let filled = filled_vectors(function, &context.effects);
    for value in function.instructions() {
        if matches!(function[value].op, Op::NewVector(_)) && !filled.contains(&value) {
            context.ranges.unfilled.0 |= allocations(value).0;
        }
    }
    changed
}
