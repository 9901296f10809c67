//! Whether a short `if` is better run as selects or left as a branch.

use crate::compiler::ir::{Function, Kind, Mode, Op, Value};
use crate::compiler::opt::analysis::diamond::{
    Diamond, depends_on_data, keeps_best_index, tests_low_bits,
};

/// The most that both arms and their selects may cost, for any condition and for an unpredictable one.
const MAX_COST: usize = 5;
const MAX_COST_IF_UNPREDICTABLE: usize = 16;

pub fn is_profitable(function: &Function, diamond: &Diamond) -> bool {
    let condition = diamond.condition;
    let choices: Vec<_> = diamond.choices(function).collect();
    if choices.iter().any(|&choice| keeps_best_index(function, condition, choice)) {
        return false;
    }
    let instructions = || [0, 1].into_iter().flat_map(|side| diamond.instructions(function, side));
    let Some(arms) = instructions().map(|&value| cost(function, value)).sum::<Option<usize>>()
    else {
        return false;
    };
    let has_check = instructions().any(|&value| function[value].op.can_fail());
    let has_access =
        instructions().any(|&value| matches!(function[value].op, Op::Load(_) | Op::Store(_)));
    if depends_on_data(function, condition) || (!has_access && tests_low_bits(function, condition))
    {
        arms + choices.len() <= MAX_COST_IF_UNPREDICTABLE
    } else {
        arms + choices.len() <= MAX_COST && !has_check && !has_access
    }
}

/// What it costs to run an instruction whether or not its arm is chosen, if that can be done.
fn cost(function: &Function, value: Value) -> Option<usize> {
    Some(match (function[value].op, &function[value].operands[..]) {
        (Op::Element(_) | Op::Compare(_), _) => 0,
        (op, _) if op.is_speculable() => 1,
        (Op::Arithmetic(op, Mode::Fits | Mode::Natural | Mode::Wrap), &[_, divisor])
            if op.is_division() && function.as_constant(divisor) > Some(0) =>
        {
            3
        }
        // A check that has a guard already cannot take another.
        (Op::Arithmetic(_, Mode::Checked), [_, _]) => 2,
        (Op::Check(_), [_]) | (Op::CheckIndex, [_, _, _]) => 1,
        (Op::Load(Kind::Byte | Kind::Integer) | Op::Store(_), _) => 2,
        _ => return None,
    })
}
