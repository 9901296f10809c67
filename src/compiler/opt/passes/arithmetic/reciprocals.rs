//! A loop that keeps dividing by the same number computes its reciprocal once, and multiplies.
//!
//! ```text
//! Before                     After
//!     jump b1                    r = reciprocal d
//! b1: v1 = rem x, d              jump b1
//!                            b1: v1 = rem_by_reciprocal x, d, r
//! ```

use cranelift_entity::EntitySet;

use crate::compiler::ir::{Arithmetic, Cfg, Function, Loops, Mode, Op, Value};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::passes::Context;

/// How many loops a reciprocal is moved out of, at most.
const MAX_LEVELS: usize = 4;

/// A loop that is known to have fewer iterations does not repay a reciprocal.
const MIN_ITERATIONS: i64 = 8;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let divisions: Vec<_> = function
        .instructions()
        .filter_map(|value| Some((value, candidate(function, value)?)))
        .collect();
    if divisions.is_empty() {
        return false;
    }
    let cfg = Cfg::of(function);
    let (loops, defining_blocks) = (Loops::of(&cfg), function.defining_blocks());
    let is_long = |each: &&CountedLoop| {
        each.trip_count(function, &cfg).is_none_or(|count| count >= MIN_ITERATIONS)
    };
    let mut counted = EntitySet::new();
    let all = CountedLoop::all(function, &cfg, &context.effects);
    counted.extend(all.iter().filter(is_long).map(CountedLoop::header));
    let mut changed = false;
    for (division, (op, mode, [a, b])) in divisions {
        let innermost = defining_blocks[division].and_then(|block| loops.innermost(block));
        let around = std::iter::successors(innermost, |each| Some(&loops.all[each.parent?]));
        let is_outside =
            |each: &&_| !defining_blocks[b].is_some_and(|block| loops.contains(each, block));
        // A reciprocal costs one division, so the loop should be likely to make several.
        if let Some((level, outermost)) =
            around.take(MAX_LEVELS).take_while(is_outside).enumerate().last()
            && (level > 0 || counted.contains(outermost.header) || !outermost.children.is_empty())
            && let Some(before) = cfg.dominator(outermost.header)
        {
            let reciprocal = function.append(before, Op::Reciprocal, &[b], function[division].site);
            function.rewrite(division, Op::ByReciprocal(op, mode), &[a, b, reciprocal]);
            changed = true;
        }
    }
    changed
}

fn candidate(function: &Function, value: Value) -> Option<(Arithmetic, Mode, [Value; 2])> {
    let (Op::Arithmetic(op, mode), &[a, b]) = (function[value].op, &function[value].operands[..])
    else {
        return None;
    };
    (op.is_division() && !mode.is_exact() && function.as_constant(b).is_none()).then_some((
        op,
        mode,
        [a, b],
    ))
}
