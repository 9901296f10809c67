//! Recognises sums, minimums and maximums, which each lane can compute for its own iterations.
//!
//! A lane's share is not what the variable holds in the program, so it may serve for nothing else.

use cranelift_entity::SecondaryMap;

use super::lanes::Lanes;
use crate::compiler::ir::kernel::{LaneOp, Node, VectorOp};

/// How a node depends on the variables that the loop carries.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Dependence {
    #[default]
    None,
    /// It is that variable, combined with independent values by that operation alone, if any.
    Share(usize, Option<LaneOp>),
    Other,
}

#[derive(Default)]
pub struct Reductions {
    /// For the nodes up to `classified`.
    dependences: SecondaryMap<Node, Dependence>,
    classified: usize,
}

impl Reductions {
    pub fn dependence(&mut self, lanes: &Lanes, node: Node) -> Dependence {
        for (node, &op) in lanes.kernel.nodes.iter().skip(self.classified) {
            self.dependences[node] = self.classify(lanes, op);
        }
        self.classified = lanes.kernel.nodes.len();
        self.dependences[node]
    }

    fn classify(&self, lanes: &Lanes, op: VectorOp) -> Dependence {
        use Dependence::{Other, Share};
        let agree = |a: Option<LaneOp>, b: Option<LaneOp>| a.is_none() || b.is_none() || a == b;
        let operands: Vec<_> = op.operands().iter().map(|&used| self.dependences[used]).collect();
        match (op, &operands[..]) {
            (VectorOp::Carried(index), _) if lanes.kernel.carried[index].result.is_some() => {
                Share(index, None)
            }
            _ if operands.iter().all(|&operand| operand == Dependence::None) => Dependence::None,
            (VectorOp::Binary(LaneOp::Sub, ..), &[Share(index, so_far), Dependence::None])
                if agree(so_far, Some(LaneOp::Add)) =>
            {
                Share(index, Some(LaneOp::Add))
            }
            (
                VectorOp::Binary(op @ (LaneOp::Add | LaneOp::Min | LaneOp::Max), ..),
                &[Share(index, so_far), Dependence::None]
                | &[Dependence::None, Share(index, so_far)],
            ) if agree(so_far, Some(op)) => Share(index, Some(op)),
            (VectorOp::Select(..), &[Dependence::None, Share(i, a), Share(j, b)])
                if i == j && agree(a, b) =>
            {
                Share(i, a.or(b))
            }
            _ => Other,
        }
    }
}
