//! Removes the instructions and block parameters that nothing with an effect depends on.
//!
//! ```text
//! Before                   After
//! v1 = less a, b           add.checked a, b
//! v2 = add.checked a, b    return a
//! return a
//! ```
//!
//! The sum stays, since it can overflow.

use cranelift_entity::EntitySet;

use crate::compiler::ir::{Function, Op};
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let mut passed: Vec<_> = function.passed_values().collect();
    passed.sort_unstable();
    let mut pending: Vec<_> =
        function.instructions().filter(|&v| function[v].op.has_effect()).collect();
    pending
        .extend(function.blocks.values().filter_map(|block| block.terminator.tested_or_returned()));
    let mut live = EntitySet::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        if !live.insert(value) {
            continue;
        }
        pending.extend_from_slice(&function[value].operands);
        if function[value].op == Op::Parameter {
            let from_here = &passed[passed.partition_point(|&(parameter, _)| parameter < value)..];
            pending.extend(from_here.iter().take_while(|pair| pair.0 == value).map(|pair| pair.1));
        }
    }
    let has_dead_parameter = passed.iter().any(|&(parameter, _)| !live.contains(parameter));
    if has_dead_parameter {
        function.retain_parameters(|parameter| live.contains(parameter));
    }
    function.retain_instructions(|value, _| live.contains(value)) || has_dead_parameter
}
