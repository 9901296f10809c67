//! Makes recursion cheaper, by partial inlining and by inlining a function into itself.
//!
//! ```text
//! Before                      After
//! f(n) = if n = 0 then 1      f(n)    = if n = 0 then 1 else rest(n)
//!        else n * f(n - 1)    rest(n) = n * (if n - 1 = 0 then 1 else rest(n - 1))
//! ```
//!
//! Most calls to a recursive function end in a base case. So the function is split in two: the
//! tests for its base cases, which are inlined at each recursive call, and the rest. Then, while
//! the rest is small, it is inlined into itself.

use cranelift_entity::EntitySet;

use super::tail_recursion::{self, has_inner_self_call, self_calls};
use crate::compiler::ir::{
    Block, Callee, Cfg, Comparison, Edge, Function, FunctionId, Op, Terminator, Value,
};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::inline_call;

/// The largest function that is split, and the most that its base cases may come to.
const MAX_SPLIT: usize = 200;
const MAX_BASE_CASES: usize = 24;

/// The size that a function may reach by being inlined into itself, and how often that is done.
const MAX_UNROLLED: usize = 110;
const MAX_LEVELS: usize = 2;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if function.never_inline || !has_inner_self_call(function, context.id) {
        return false;
    }
    let Some((tests, mut rest)) = split_base_cases(function, context) else {
        return inline_into_itself(function, context);
    };
    let id = context.id;
    inline_call::replace_calls(&mut rest, &mut context.module.sites, |rest, _, value| {
        (rest[value].op.direct_callee() == Some(id)).then_some(&tests)
    });
    let rest = context.module.functions.push(rest);
    context.effects.summaries[rest] = context.effects.summaries[id].clone();
    context.with_function(rest, |context, rest| inline_into_itself(rest, context));
    *function = tests;
    true
}

/// The function with only its base cases, which ends in a tail call to the next function of the
/// module, and that function: the same without its base cases.
fn split_base_cases(function: &Function, context: &Context) -> Option<(Function, Function)> {
    if function.size() > MAX_SPLIT {
        return None;
    }
    let cfg = Cfg::of(function);
    let recursive = blocks_that_recurse(function, &cfg, context.id);
    let mut rest = function.clone();
    let (mut block, mut last_test) = (Function::ENTRY, None);
    let is_speculable =
        |&value: &Value| function[value].op.is_idempotent() && !function[value].op.can_fail();
    while let Terminator::Branch(condition, edges) = &function[block].terminator
        && recursive.contains(edges[0].block) != recursive.contains(edges[1].block)
        && cfg.predecessors(block).len() <= 1
        && function[block].instructions.iter().all(is_speculable)
    {
        let onward = usize::from(recursive.contains(edges[1].block));
        let comparison = [Comparison::NotEqual, Comparison::Equal][onward];
        let (zero, site) = (rest.constant(0), function[*condition].site);
        let holds = rest.append(block, Op::Compare(comparison), &[*condition, zero], site);
        rest.append(block, Op::Assume, &[holds], site);
        rest[block].terminator = Terminator::Jump(edges[onward].clone());
        last_test = Some((block, onward));
        block = edges[onward].block;
    }

    let tests = base_cases(function, last_test?, context.module.functions.next_key());
    rest.remove_unreachable_blocks();
    (tests.size() <= MAX_BASE_CASES).then_some((tests, rest))
}

/// A copy of `function` that hands over to `rest` where one edge of its last test would go on.
fn base_cases(
    function: &Function,
    (last_test, edge): (Block, usize),
    rest: FunctionId,
) -> Function {
    let mut tests = function.clone();
    let (leave, op) = (tests.new_block(0), Op::Call { callee: Callee::Direct(rest), tail: true });
    let call = tests.append(leave, op, function.parameters(), function.site);
    tests[leave].terminator = Terminator::Return(call);
    tests[last_test].terminator.edges_mut()[edge] = Edge::new(leave, &[]);
    tests.remove_unreachable_blocks();
    tests
}

/// The blocks from which a recursive call can be reached.
fn blocks_that_recurse(function: &Function, cfg: &Cfg, id: FunctionId) -> EntitySet<Block> {
    let defining_blocks = function.defining_blocks();
    let mut pending: Vec<Block> =
        self_calls(function, id).filter_map(|call| defining_blocks[call]).collect();
    let mut found = EntitySet::new();
    while let Some(block) = pending.pop() {
        if found.insert(block) {
            pending.extend(cfg.predecessors(block));
        }
    }
    found
}

fn inline_into_itself(function: &mut Function, context: &mut Context) -> bool {
    let id = context.id;
    // Nested copies of a loop would leave the innermost, where the time goes, without registers.
    let levels = if Cfg::of(function).has_loop() { 0 } else { MAX_LEVELS };
    let mut changed = tail_recursion::convert(function, id);
    context.clean_up(function);
    let body = function.clone();
    for _ in 0..levels {
        if function.size() + self_calls(function, id).count() * body.size() > MAX_UNROLLED {
            break;
        }
        changed |= inline_call::replace_calls(
            function,
            &mut context.module.sites,
            |function, _, value| (function[value].op.direct_callee() == Some(id)).then_some(&body),
        );
        context.clean_up(function);
    }
    changed
}
