//! Turns a function's tail calls to itself into jumps to its start.
//!
//! ```text
//! Before                    After
//! function f(n, sum):       function f(n0, sum0):
//!     ...                       jump b1(n0, sum0)
//!     tail_call f v1, v2      b1(n, sum):
//!                               ...
//!                               jump b1(v1, v2)
//! ```

use crate::compiler::ir::{Edge, Function, FunctionId, Terminator, Value};
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    // A function that also calls itself elsewhere is first reshaped by `recursion`.
    !has_inner_self_call(function, context.id) && convert(function, context.id)
}

pub fn convert(function: &mut Function, id: FunctionId) -> bool {
    let is_self_tail_call = |function: &Function, value| {
        let op = function.values[value].op;
        op.is_tail_call() && op.direct_callee() == Some(id)
    };
    if !function.instructions().any(|value| is_self_tail_call(function, value)) {
        return false;
    }
    let start = function.blocks.push(Default::default());
    function[start] = std::mem::take(&mut function[Function::ENTRY]);
    let arguments: Vec<_> = (0..function[start].parameters.len())
        .map(|_| function.new_parameter(Function::ENTRY))
        .collect();
    function[Function::ENTRY].terminator = Terminator::Jump(Edge::new(start, &arguments));
    for block in function.blocks.keys() {
        if let Some(&call) =
            function[block].instructions.last().filter(|&&last| is_self_tail_call(function, last))
        {
            function[block].instructions.pop();
            function[block].terminator =
                Terminator::Jump(Edge::new(start, &function[call].operands));
        }
    }
    true
}

/// Whether it calls itself other than in tail position.
pub fn has_inner_self_call(function: &Function, id: FunctionId) -> bool {
    self_calls(function, id).any(|call| !function[call].op.is_tail_call())
}

pub fn self_calls(function: &Function, id: FunctionId) -> impl Iterator<Item = Value> {
    function.instructions().filter(move |&value| function[value].op.direct_callee() == Some(id))
}
