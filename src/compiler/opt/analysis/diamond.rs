//! The shape of a short `if`.

use crate::compiler::ir::{Block, Cfg, Edge, Function, Terminator, Value};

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

    /// The parameters of the join to which the two sides pass different values, with those values.
    pub fn choices(&self, function: &Function) -> impl Iterator<Item = (Value, [Value; 2])> {
        let [then, otherwise] = [0, 1].map(|side| {
            let edge = self.arms[side]
                .map_or(&self.edges[side], |arm| &function[arm].terminator.edges()[0]);
            edge.arguments.clone()
        });
        let pairs = then.into_iter().zip(otherwise).map(|(a, b)| [a, b]);
        function[self.join].parameters.iter().copied().zip(pairs).filter(|(_, [a, b])| a != b)
    }
}
