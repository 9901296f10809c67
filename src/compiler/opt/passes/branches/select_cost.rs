//! Whether a short `if` is better run as selects or left as a branch.

use crate::compiler::ir::{Function, Kind, Mode, Op, Value};
use crate::compiler::opt::analysis::diamond::Diamond;
use crate::compiler::opt::analysis::prediction::{self, Feedback, Sources};

/// The most that both arms and their selects may cost, for any condition and for an unpredictable one.
const MAX_COST: usize = 5;
const MAX_COST_IF_UNPREDICTABLE: usize = 16;

pub enum Form {
    Branch,
    Selects,
    /// Selects make the next load wait for the condition, while a predicted branch starts it early.
    /// That is worth the wrong predictions once this vector is too long for the cache.
    SelectsIfShort(Value),
}

pub fn choose(function: &Function, sources: &Sources, diamond: &Diamond) -> Form {
    let condition = diamond.condition;
    if !is_cheap(function, diamond) || is_seldom_taken(function, diamond) {
        return Form::Branch;
    }
    let results: Vec<_> = diamond.choices(function).map(|(parameter, _)| parameter).collect();
    match prediction::feedback(function, sources, condition, &results) {
        Feedback::None => Form::Selects,
        _ if prediction::unlikely_side(function, condition).is_some() => Form::Branch,
        Feedback::Steps => Form::Selects,
        Feedback::Jumps(vector) => Form::SelectsIfShort(vector),
    }
}

fn instructions<'a>(
    function: &'a Function,
    diamond: &'a Diamond,
) -> impl Iterator<Item = Value> + 'a {
    [0, 1].into_iter().flat_map(|side| diamond.instructions(function, side)).copied()
}

/// Whether the arms only record an improvement, in a way that selects would make costly.
fn is_seldom_taken(function: &Function, diamond: &Diamond) -> bool {
    let condition = diamond.condition;
    let has_store =
        instructions(function, diamond).any(|value| matches!(function[value].op, Op::Store(_)));
    let is_one_sided = diamond.arms.contains(&None);
    diamond.choices(function).any(|(_, choice)| {
        prediction::keeps_best_index(function, condition, choice)
            || (has_store && is_one_sided && prediction::keeps_best(function, condition, choice))
    }) || (0..2).any(|side| {
        prediction::is_rare_update(function, condition, diamond.instructions(function, side))
    })
}

fn is_cheap(function: &Function, diamond: &Diamond) -> bool {
    let (condition, all) = (diamond.condition, || instructions(function, diamond));
    let Some(arms) = all().map(|value| cost(function, value)).sum::<Option<usize>>() else {
        return false;
    };
    let total = arms + diamond.choices(function).count();
    let has_check = all().any(|value| function[value].op.can_fail());
    let has_access = all().any(|value| matches!(function[value].op, Op::Load(_) | Op::Store(_)));
    if prediction::depends_on_data(function, condition)
        || (!has_access && prediction::tests_low_bits(function, condition))
    {
        total <= MAX_COST_IF_UNPREDICTABLE
    } else {
        total <= MAX_COST && !has_check && !has_access
    }
}

/// What it costs to run an instruction whether or not its arm is chosen, if that can be done.
fn cost(function: &Function, value: Value) -> Option<usize> {
    Some(match (function[value].op, &function[value].operands[..]) {
        (Op::Element(..) | Op::Compare(_), _) => 0,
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
