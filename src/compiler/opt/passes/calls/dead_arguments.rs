//! Stops passing the arguments that a function does not use.
//!
//! ```text
//! Before                                 After
//! function f(closure, n, unused):        function f(n):
//!     v2 = call f closure, v1, unused        v2 = call f v1
//! ```

use crate::compiler::ir::Function;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::passes::cleanup::dead_code;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut changed = drop_arguments(function, context, false);
    if !context.graph.sees_every_call(context.id) {
        return changed;
    }
    // Handing a parameter on to itself is no use of it.
    let mut uses = function.use_counts();
    for call in
        function.instructions().filter(|&v| function[v].op.direct_callee() == Some(context.id))
    {
        for (&argument, &parameter) in function[call].operands.iter().zip(function.parameters()) {
            uses[parameter] -= u32::from(argument == parameter);
        }
    }
    let kept: Vec<bool> =
        function.parameters().iter().map(|&parameter| uses[parameter] > 0).collect();
    if kept.contains(&false) {
        function[Function::ENTRY].parameters.retain(|&parameter| uses[parameter] > 0);
        context.kept_parameters[context.id] = Some(kept);
        drop_arguments(function, context, true);
        changed = true;
    }
    changed
}

/// Brings the calls to other functions, or else those to itself, in line with their parameters.
fn drop_arguments(function: &mut Function, context: &mut Context, to_itself: bool) -> bool {
    let mut changed = false;
    for call in function.instructions().collect::<Vec<_>>() {
        let callee =
            function[call].op.direct_callee().filter(|&id| (id == context.id) == to_itself);
        if let Some(kept) = callee.and_then(|id| context.kept_parameters[id].as_ref()) {
            let mut kept = kept.iter();
            function[call].operands.retain(|_| kept.next() == Some(&true));
            changed = true;
        }
    }
    if changed {
        dead_code::run(function, context);
    }
    changed
}
