//! Inlining: replaces a call by the callee's body, where that is worth the code that it adds.
//!
//! ```text
//! Before                               After
//! FUN square int [n:int] (mul n n);    ECHO (mul a a)
//! ECHO (square a)
//! ```

use crate::compiler::ir::{Cfg, Function, Loops, Op, Symbol, Value};
use crate::compiler::opt::analysis::effects::Summary;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::inline_call;

/// The largest callees that are inlined anywhere, where calls are frequent, and at their only call.
const SMALL: usize = 14;
const HOT: usize = 60;
const ONLY_CALL: usize = 200;

/// No call is inlined into a function that has grown to this size. Calls in loops have more room,
/// which the others cannot use up.
const MAX_CALLER: usize = 3000;
const MAX_CALLER_IN_LOOP: usize = 5000;

/// How deep inlined bodies may nest. Without a limit, a long chain of calls takes quadratic time.
const MAX_DEPTH: u32 = 10;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let calls = || function.instructions().filter_map(|value| function[value].op.direct_callee());
    if calls().all(|callee| callee == context.id) {
        return false;
    }
    let is_recursive = calls().any(|callee| callee == context.id);
    let loops = Loops::of(&Cfg::of(function));
    let (mut size, mut depth) = (function.size(), function.inlining_depth);
    let Context { module, effects, graph, .. } = context;
    let changed =
        inline_call::replace_calls(function, &mut module.sites, |function, block, call| {
            let id = function[call].op.direct_callee()?;
            let (callee, summary) = (&module.functions[id], effects.summaries[id].as_ref()?);
            let is_hot = is_recursive || loops.depth(block) > 0;
            let limit = size_limit(function, call, summary, is_hot, graph.calls[id] == 1);
            let room = if loops.depth(block) > 0 { MAX_CALLER_IN_LOOP } else { MAX_CALLER };
            let is_allowed = !summary.is_recursive
                && !callee.never_inline
                && !callee.blocks.is_empty()
                && callee.inlining_depth < MAX_DEPTH;
            (is_allowed && summary.size <= limit && size < room).then(|| {
                size += summary.size;
                depth = depth.max(callee.inlining_depth + 1);
                callee
            })
        });
    function.inlining_depth = depth;
    changed
}

fn size_limit(
    function: &Function,
    call: Value,
    callee: &Summary,
    is_hot: bool,
    is_only: bool,
) -> usize {
    // Once the callee is inlined, such an argument can live in registers.
    let frees_argument =
        function[call].operands.iter().zip(&callee.parameters).any(|(&argument, usage)| {
            let op = function[argument].op;
            let is_cell =
                matches!(op, Op::NewCell(_) | Op::StackCell(_) | Op::Address(Symbol::Global(_)));
            !usage.escapes && (is_cell || (!callee.has_loop && op.closure().is_some()))
        });
    // A loop gets better registers in a function of its own, which is worth a call that is rare.
    // But each copy of a function that makes vectors lets them be told from those of other calls.
    let is_hot = is_hot || callee.allocates;
    match (callee.has_loop && !frees_argument, is_only) {
        (true, _) if is_hot => HOT,
        (true, _) => 0,
        (false, true) => ONLY_CALL,
        (false, false) if is_hot || frees_argument => HOT,
        (false, false) => SMALL,
    }
}
