//! Computes a remainder from its quotient where the quotient is needed too, so that one division
//! serves for both.
//!
//! ```text
//! Before          After
//! q = div a, b    q = div a, b
//! r = rem a, b    v1 = mul q, -b
//!                 r = add a, v1
//! ```

use rustc_hash::FxHashMap;

use crate::compiler::ir::Arithmetic::{Add, Div, Mul, Rem, Sub};
use crate::compiler::ir::{Block, Function, Mode, Op, Value, Values};
use crate::compiler::opt::passes::Context;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let mut quotients = FxHashMap::<(Mode, Values), Block>::default();
    for (block, data) in &function.blocks {
        for &value in &data.instructions {
            if let Op::Arithmetic(Div, mode) = function[value].op {
                quotients.insert((mode, function[value].operands.clone()), block);
            }
        }
    }
    let mut changed = false;
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function[block].instructions) {
            if let Op::Arithmetic(Rem, mode) = function[value].op
                && let Some(&definition) = quotients.get(&(mode, function[value].operands.clone()))
                && !mode.is_exact()
                && is_profitable(function, value, definition == block)
            {
                let (operands, site) = (function[value].operands.clone(), function[value].site);
                let zero = function.constant(0);
                let mut emit = |op, mode, operands: &[Value]| {
                    function.append(block, Op::Arithmetic(op, mode), operands, site)
                };
                // To subtract the product would be folded back into a remainder.
                let negated = emit(Sub, Mode::Wrap, &[zero, operands[1]]);
                let quotient = emit(Div, mode, &operands);
                let product = emit(Mul, Mode::Wrap, &[quotient, negated]);
                function.rewrite(value, Op::Arithmetic(Add, Mode::Wrap), &[operands[0], product]);
                changed = true;
            }
            function[block].instructions.push(value);
        }
    }
    changed
}

/// A remainder by a constant goes through its quotient anyway, unless a mask gives it. Any other is
/// one instruction, so the quotient must be sure to be needed.
fn is_profitable(function: &Function, remainder: Value, in_same_block: bool) -> bool {
    match function.as_constant(function[remainder].operands[1]) {
        Some(divisor) => divisor > 0 && divisor.count_ones() > 1,
        None => in_same_block,
    }
}
