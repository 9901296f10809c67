//! Guesses at values that the parameter of a loop never exceeds. The walk drops those that fail.
//!
//! One that counts down stays below its first value. One that counts up until it equals something,
//! as in `(if (eq i n) ...)`, stays below that.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::compiler::ir::Comparison::{Equal, NotEqual};
use crate::compiler::ir::{Cfg, Function, Op, Value};

const MAX_GUESSES: usize = 3;

pub type Ceilings = SecondaryMap<Value, SmallVec<[Value; MAX_GUESSES]>>;

/// A function's own parameters count as those of a loop, for the sake of its recursive calls.
pub fn guess(function: &mut Function, cfg: &Cfg) -> Ceilings {
    let mut ceilings = Ceilings::new();
    for &header in cfg.order.iter().filter(|&&block| cfg.is_loop_header(block)) {
        let Some(before) = cfg.dominator(header) else { continue };
        let entrance = function[before].terminator.edges().iter().find(|edge| edge.block == header);
        for (&parameter, &first) in
            function[header].parameters.iter().zip(entrance.iter().flat_map(|edge| &edge.arguments))
        {
            ceilings[parameter].push(first);
        }
    }
    let is_equality = |&value: &Value| {
        matches!(
            function[value].op,
            Op::Compare(Equal | NotEqual) | Op::CompareExact(Equal | NotEqual)
        )
    };
    let equalities: Vec<Value> = function.instructions().filter(is_equality).collect();
    let mut homes = function.homes();
    for (equality, side) in equalities.into_iter().flat_map(|value| [(value, 0), (value, 1)]) {
        let [counter, end] = [side, 1 - side].map(|index| function[equality].operands[index]);
        let Some(header) = homes[counter].filter(|_| function[counter].op == Op::Parameter) else {
            continue;
        };
        let before = cfg.dominator(header);
        let is_known = |homes: &SecondaryMap<_, Option<_>>, value: Value| {
            homes[value].is_none_or(|home| before.is_some_and(|before| cfg.dominates(home, before)))
        };
        if ceilings[counter].len() == MAX_GUESSES
            || (before.is_some() && !cfg.is_loop_header(header))
        {
            continue;
        }
        // The length of a vector that is known before the loop can be read before it too.
        if let (Op::Length, Some(home), Some(before)) = (function[end].op, homes[end], before)
            && cfg.dominates(header, home)
            && is_known(&homes, function[end].operands[0])
        {
            function[home].instructions.retain(|&value| value != end);
            function[before].instructions.push(end);
            homes[end] = Some(before);
        }
        if is_known(&homes, end) {
            ceilings[counter].push(end);
        }
    }
    ceilings
}
