//! Value numbering: an instruction that repeats an earlier one takes that one's value. That goes
//! for checks too, and for calls to functions without effects. Each is folded first.
//!
//! ```text
//! Before                   After
//! v1 = mul.checked a, b    v1 = mul.checked a, b
//! v2 = mul.checked a, b    return f(v1, v1, 42)
//! v3 = mul.checked 6, 7
//! return f(v1, v2, v3)
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::{Block, Cfg, Function, Op, Value, Values};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::fold::{Folded, fold};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut available = FxHashMap::<(Op, Values), (Block, Value)>::default();
    available.reserve(function.size());
    let mut replaced = SecondaryMap::<Value, Option<Value>>::with_capacity(function.values.len());
    let mut changed = false;
    for &block in &cfg.order {
        for value in std::mem::take(&mut function[block].instructions) {
            for operand in &mut function[value].operands {
                *operand = replaced[*operand].unwrap_or(*operand);
            }
            replaced[value] = loop {
                match fold(function, block, value) {
                    Folded::Unchanged => break None,
                    Folded::Rewritten => changed = true,
                    Folded::Into(simpler) => break Some(simpler),
                }
            };
            let op = function[value].op;
            if let Op::DefineGlobal(global) = op {
                available.insert(
                    (Op::ReadGlobal(global), Values::new()),
                    (block, function[value].operands[0]),
                );
            } else if replaced[value].is_none() && context.effects.is_idempotent(op) {
                let earlier = available
                    .entry((op, function[value].operands.clone()))
                    .or_insert((block, value));
                // Once the walk has left what a block dominates, it never comes back.
                if !cfg.dominates(earlier.0, block) {
                    *earlier = (block, value);
                }
                replaced[value] = Some(earlier.1).filter(|&earlier| earlier != value);
            }
            match replaced[value] {
                Some(_) => changed = true,
                None => function[block].instructions.push(value),
            }
        }
        function[block].terminator.replace_operands(|used| replaced[used].unwrap_or(used));
    }
    changed
}
