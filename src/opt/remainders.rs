//! Computes a remainder from its quotient where the quotient is needed too, so that one division
//! serves for both.

use rustc_hash::FxHashSet;

use super::Context;
use crate::ir::Arithmetic::{Add, Div, Mul, Rem};
use crate::ir::{Function, Mode, Op};

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let is_quotient = |&value: &_| matches!(function.values[value].op, Op::Arithmetic(Div, _));
    let quotients: FxHashSet<_> =
        function.instructions().filter(is_quotient).map(|v| function[v].operands.clone()).collect();
    let mut changed = false;
    for block in function.blocks.keys() {
        for value in std::mem::take(&mut function[block].instructions) {
            if let Op::Arithmetic(Rem, mode @ (Mode::Fits | Mode::Natural)) = function[value].op
                && let [a, b] = function[value].operands[..]
                && quotients.contains(&function[value].operands)
                && let Some(divisor @ 3..) = function.as_constant(b)
                && divisor.count_ones() > 1
            {
                // A subtraction would be folded back into a remainder.
                let (site, negated) = (function[value].site, function.constant(-divisor));
                let quotient = function.append(block, Op::Arithmetic(Div, mode), &[a, b], site);
                let product = function.append(
                    block,
                    Op::Arithmetic(Mul, Mode::Wrap),
                    &[quotient, negated],
                    site,
                );
                function.rewrite(value, Op::Arithmetic(Add, Mode::Wrap), &[a, product]);
                changed = true;
            }
            function[block].instructions.push(value);
        }
    }
    changed
}
