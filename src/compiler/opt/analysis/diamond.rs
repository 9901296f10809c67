//! The shape of a short `if`, and whether the processor is likely to guess its condition wrong.

use crate::compiler::ir::{
    Arithmetic, Bits, Block, Cfg, Comparison, Edge, Function, Op, Terminator, Value,
};

/// A branch whose two sides join again after at most one block each.
pub struct Diamond {
    pub condition: Value,
    pub edges: [Edge; 2],
    pub arms: [Option<Block>; 2],
    pub join: Block,
}

impl Diamond {
    pub fn at(function: &Function, cfg: &Cfg, block: Block) -> Option<Self> {
        let Terminator::Branch(condition, edges) = &function[block].terminator else { return None };
        let [then, otherwise] = edges.each_ref().map(|edge| edge.block);
        // The values of an arm must end with it, which those of a loop's header do not.
        let after = |arm: Block| match &function[arm].terminator {
            Terminator::Jump(edge) if !cfg.is_loop_header(arm) => Some(edge.block),
            _ => None,
        };
        let (arms, join) = match (after(then), after(otherwise)) {
            _ if then == otherwise => ([None, None], then),
            (Some(a), _) if a == otherwise => ([Some(then), None], a),
            (_, Some(b)) if b == then => ([None, Some(otherwise)], b),
            (Some(a), Some(b)) if a == b => ([Some(then), Some(otherwise)], a),
            _ => return None,
        };
        Some(Self { condition: *condition, edges: edges.clone(), arms, join })
    }

    pub fn instructions<'f>(&self, function: &'f Function, side: usize) -> &'f [Value] {
        self.arms[side].map_or(&[], |arm| &function[arm].instructions)
    }

    /// The pairs of different values that the two sides pass to one parameter of the join.
    pub fn choices(&self, function: &Function) -> impl Iterator<Item = [Value; 2]> {
        let [then, otherwise] = [0, 1].map(|side| {
            let edge = self.arms[side]
                .map_or(&self.edges[side], |arm| &function[arm].terminator.edges()[0]);
            edge.arguments.clone()
        });
        then.into_iter().zip(otherwise).filter(|(a, b)| a != b).map(|(a, b)| [a, b])
    }
}

/// Whether a condition orders something that was read from a vector, as sorting and searching do.
pub fn depends_on_data(function: &Function, condition: Value) -> bool {
    fn is_data(function: &Function, value: Value, depth: u32) -> bool {
        let operands = &function[value].operands;
        match function[value].op {
            Op::Load(_) => matches!(function[operands[0]].op, Op::Element(_)),
            Op::Arithmetic(..) => {
                depth > 0 && operands.iter().any(|&used| is_data(function, used, depth - 1))
            }
            _ => false,
        }
    }
    let is_order =
        matches!(function[condition].op, Op::Compare(Comparison::Less | Comparison::LessOrEqual));
    is_order && function[condition].operands.iter().any(|&used| is_data(function, used, 2))
}

/// Whether a choice is between the index of the best cell so far and that of another, by their
/// contents. The best seldom changes, and a select would make each iteration wait for the last one's load.
pub fn keeps_best_index(function: &Function, condition: Value, [a, b]: [Value; 2]) -> bool {
    let is_compared = |index: Value| {
        function[condition].operands.iter().any(|&cell| {
            matches!(function[cell].op, Op::Load(_))
                && function[function[cell].operands[0]].operands.get(1) == Some(&index)
        })
    };
    let are_carried = [a, b].iter().all(|&index| function[index].op == Op::Parameter);
    a != b && are_carried && is_compared(a) && is_compared(b)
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
