//! Guesses at how a branch behaves, from the form of its condition.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::compiler::ir::{Arithmetic, Bits, Comparison, Function, Kind, Op, Value};

/// How many values are visited to find whether a condition depends on its own outcome.
const MAX_SEARCH: usize = 48;

/// How many unpredictable tests in a row are worth making all of, for the sake of a single branch.
pub const MAX_JOINED_TESTS: usize = 4;

/// The edge that a branch on `condition` seldom takes: two integers are seldom equal, and tests
/// that have been joined seldom all pass.
pub fn unlikely_side(function: &Function, condition: Value) -> Option<usize> {
    if let Op::Bits(bits) = function[condition].op {
        return [Bits::And, Bits::Or].iter().position(|&each| each == bits);
    }
    let (Op::Compare(comparison), &[a, b]) =
        (function[condition].op, &function[condition].operands[..])
    else {
        return None;
    };
    // `not x` is also spelt `x = 0`.
    let is_integer = function.as_constant(b) != Some(0)
        || matches!(
            function[a].op,
            Op::Load(Kind::Integer) | Op::Arithmetic(..) | Op::ByReciprocal(..)
        );
    let side =
        [Comparison::Equal, Comparison::NotEqual].iter().position(|&each| each == comparison);
    side.filter(|_| is_integer && !tests_low_bits(function, condition))
}

/// Whether a value is read from a vector.
pub fn is_cell(function: &Function, value: Value) -> bool {
    matches!(function[value].op, Op::Load(_))
        && matches!(function[function[value].operands[0]].op, Op::Element(..))
}

/// Whether a condition orders something that was read from a vector, as sorting and searching do.
pub fn depends_on_data(function: &Function, condition: Value) -> bool {
    is_order(function, condition)
        && function[condition].operands.iter().any(|&used| is_data(function, used, 2))
}

/// Whether a value is a cell, or at most `depth` operations away from one.
fn is_data(function: &Function, value: Value, depth: u32) -> bool {
    let operands = &function[value].operands;
    match function[value].op {
        Op::Load(_) => is_cell(function, value),
        Op::Arithmetic(..) => {
            depth > 0 && operands.iter().any(|&used| is_data(function, used, depth - 1))
        }
        _ => false,
    }
}

/// Whether a condition orders cells, or is a cell itself.
pub fn is_unpredictable(function: &Function, condition: Value) -> bool {
    let is_flag =
        |value: Value| function[value].op == Op::Load(Kind::Byte) && is_cell(function, value);
    match (function[condition].op, &function[condition].operands[..]) {
        (Op::Load(_), _) => is_flag(condition),
        (Op::Compare(Comparison::Equal | Comparison::NotEqual), &[value, _]) => is_flag(value),
        (Op::Below, &[offset, _]) => is_data(function, offset, 1),
        // These come from tests that have been joined.
        (Op::Bits(Bits::And | Bits::Or), _) => true,
        _ => depends_on_data(function, condition),
    }
}

/// Whether a choice is between the index of the best cell so far and that of another, by their
/// contents. The best seldom changes, and a select would make each iteration wait for the last one's load.
pub fn keeps_best_index(function: &Function, condition: Value, choice: [Value; 2]) -> bool {
    choice.iter().all(|&index| function[index].op == Op::Parameter)
        && compares_cells(function, condition, choice)
}

/// Whether a condition compares the cells at two different indices.
pub fn compares_cells(function: &Function, condition: Value, [a, b]: [Value; 2]) -> bool {
    let is_compared = |index: Value| {
        function[condition].operands.iter().any(|&cell| {
            matches!(function[cell].op, Op::Load(_))
                && function[function[cell].operands[0]].operands.get(1) == Some(&index)
        })
    };
    a != b && is_compared(a) && is_compared(b)
}

/// Whether a condition asks if a number is even, or a multiple of another small number.
pub fn tests_low_bits(function: &Function, condition: Value) -> bool {
    let is_low_bits = |&value: &Value| {
        matches!(function[value].op, Op::Bits(Bits::And) | Op::Arithmetic(Arithmetic::Rem, _))
            && matches!(function.as_constant(function[value].operands[1]), Some(1..=4))
    };
    matches!(function[condition].op, Op::Compare(_))
        && function[condition].operands.iter().any(is_low_bits)
}

/// Whether a choice is between the best value so far and the one that it was compared with.
pub fn keeps_best(function: &Function, condition: Value, [a, b]: [Value; 2]) -> bool {
    let is_carried = [a, b].iter().any(|&value| function[value].op == Op::Parameter);
    let compared = &function[condition].operands[..];
    is_carried && is_order(function, condition) && (compared == [a, b] || compared == [b, a])
}

/// Whether an arm under `condition` makes an update that becomes rare as a search goes on. It stores
/// to the cell that was tested, and either found that cell by following an index, as when a path is
/// shortened, or notes elsewhere what gave it a better value.
pub fn is_rare_update(function: &Function, condition: Value, arm: &[Value]) -> bool {
    let compared = &function[condition].operands;
    let is_tested = |address: Value| {
        compared.iter().any(|&old| {
            matches!(function[old].op, Op::Load(_)) && function[old].operands[0] == address
        })
    };
    let stores = || {
        let stores = arm.iter().filter(|&&value| matches!(function[value].op, Op::Store(_)));
        stores.map(|&store| (function[store].operands[0], function[store].operands[1]))
    };
    let is_linked = |address: Value| {
        matches!(function[address].op, Op::Element(..))
            && matches!(function[function[address].operands[1]].op, Op::Load(_))
    };
    let takes_notes = is_order(function, condition) && !stores().all(|(to, _)| is_tested(to));
    stores().any(|(address, stored)| {
        is_tested(address) && (is_linked(address) || (takes_notes && compared.contains(&stored)))
    })
}

fn is_order(function: &Function, condition: Value) -> bool {
    matches!(function[condition].op, Op::Compare(Comparison::Less | Comparison::LessOrEqual))
}

/// How the outcome of a branch decides which cell its condition reads on a later iteration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feedback {
    None,
    /// The index moves in small steps, as in a merge.
    Steps,
    /// The index jumps about in this vector, as in a binary search.
    Jumps(Value),
}

/// What each block parameter is passed.
pub type Sources = SecondaryMap<Value, SmallVec<[Value; 2]>>;

pub fn sources(function: &Function) -> Sources {
    let mut sources = Sources::new();
    function.passed_values().for_each(|(parameter, passed)| sources[parameter].push(passed));
    sources
}

/// Searches backwards from the indices that `condition` reads at, for one of `results`.
pub fn feedback(
    function: &Function,
    sources: &Sources,
    condition: Value,
    results: &[Value],
) -> Feedback {
    let cell = |&value: &Value| {
        let address = &function[*function[value].operands.first()?];
        let is_cell = matches!((function[value].op, address.op), (Op::Load(_), Op::Element(..)));
        is_cell.then(|| (address.operands[1], address.operands[0], false))
    };
    let mut found: Vec<(Value, Value, bool)> =
        function[condition].operands.iter().filter_map(cell).collect();
    let mut feedback = Feedback::None;
    for next in 0..MAX_SEARCH {
        let Some(&(value, vector, jumps)) = found.get(next) else { break };
        if results.contains(&value) {
            if jumps {
                return Feedback::Jumps(vector);
            }
            feedback = Feedback::Steps;
        }
        let scales = matches!(
            function[value].op,
            Op::Arithmetic(Arithmetic::Mul | Arithmetic::Div, _) | Op::Load(_)
        );
        for &earlier in function[value].operands.iter().chain(sources[value].iter().take(4)) {
            let entry = (earlier, vector, jumps || scales);
            if !found.contains(&entry) && found.len() < MAX_SEARCH {
                found.push(entry);
            }
        }
    }
    feedback
}
