//! Chooses where to cut, by weighing the dominator tree from its leaves up.
//!
//! The *weight* of a subtree estimates its size in SSA form: its instructions, and one block
//! parameter for each assignment in each branch or loop around that assignment. A subtree that is
//! too heavy loses its heaviest children.
//!
//! That rule alone could cut a small, hot loop in two because of the code that follows it, or
//! because of a long branch that it seldom takes. So such code is cut first, right where it starts.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::frame::MAX_CACHED;
use crate::compiler::ir::{Block, Cfg, Function, Loops, Op, Terminator};

/// The weight of the call that replaces a subtree.
const CALL_WEIGHT: usize = 3;

/// The weight of a whole function.
pub fn weight(function: &Function) -> usize {
    let cfg = Cfg::of(function);
    Cutter::run(function, &cfg, &Loops::of(&cfg), usize::MAX).subtrees[Function::ENTRY].weight
}

/// The blocks that start a new piece.
pub fn choose(function: &Function, cfg: &Cfg, loops: &Loops, limit: usize) -> EntitySet<Block> {
    Cutter::run(function, cfg, loops, limit).cuts
}

#[derive(Clone, Copy, Default)]
struct Subtree {
    weight: usize,
    assignments: usize,
    /// Whether it is the start of a sequence that is too long for one piece.
    is_long: bool,
}

struct Cutter<'f> {
    function: &'f Function,
    cfg: &'f Cfg,
    loops: &'f Loops,
    limit: usize,
    subtrees: SecondaryMap<Block, Subtree>,
    cuts: EntitySet<Block>,
}

impl<'f> Cutter<'f> {
    fn run(function: &'f Function, cfg: &'f Cfg, loops: &'f Loops, limit: usize) -> Self {
        let (subtrees, cuts) = (SecondaryMap::new(), EntitySet::new());
        let mut cutter = Self { function, cfg, loops, limit, subtrees, cuts };
        // The children of a block, last first.
        let mut children = SecondaryMap::<Block, SmallVec<[Block; 4]>>::new();
        for &block in cfg.order.iter().rev() {
            cutter.subtrees[block] = cutter.weigh(block, &children[block]);
            if let Some(parent) = cfg.dominator(block) {
                children[parent].push(block);
            }
        }
        cutter
    }

    /// Cuts off enough of the children of `block`, and sums up what is left.
    fn weigh(&mut self, block: Block, children: &[Block]) -> Subtree {
        let instructions = &self.function[block].instructions;
        let is_assignment = |&&value: &&_| matches!(self.function.values[value].op, Op::Set(_));
        let mut total = Subtree {
            weight: instructions.len() + 1,
            assignments: instructions.iter().filter(is_assignment).count(),
            is_long: false,
        };
        for &child in children {
            let Subtree { weight, is_long, .. } = self.subtrees[child];
            if self.is_side_path(block, child) && (is_long || weight > self.limit / 2) {
                self.cut(child);
            }
        }

        let mut costs = self.costs(block, children);
        total.weight += costs.iter().map(|(cost, _)| cost).sum::<usize>();
        costs.retain(|&mut (_, child)| self.subtrees[child].weight > 2 * CALL_WEIGHT);
        costs.sort_unstable();
        while let Some((cost, child)) = costs.pop().filter(|_| total.weight > self.limit) {
            self.cut(child);
            total.weight -= cost - CALL_WEIGHT;
        }

        for &child in children {
            total.assignments += self.subtrees[child].assignments;
            total.is_long |= self.subtrees[child].is_long && !self.is_side_path(block, child);
        }
        total
    }

    /// What each child adds to the weight of `block`.
    fn costs(&self, block: Block, children: &[Block]) -> SmallVec<[(usize, Block); 4]> {
        let is_header = self.loops.innermost(block).is_some_and(|found| found.header == block);
        let has_join = children.iter().any(|&child| self.is_join(child));
        let cost = |(index, &child): (usize, &Block)| {
            let is_loop_body = is_header && !self.leaves_loop(block, child);
            let is_before_join = has_join && index > 0;
            let Subtree { weight, assignments, .. } = self.subtrees[child];
            (weight + if is_loop_body || is_before_join { assignments } else { 0 }, child)
        };
        children.iter().enumerate().map(cost).collect()
    }

    fn cut(&mut self, block: Block) {
        self.cuts.insert(block);
        // After the call, the variables that the caller keeps in registers are loaded again.
        let assignments = self.subtrees[block].assignments.min(MAX_CACHED);
        self.subtrees[block] = Subtree { weight: CALL_WEIGHT, assignments, is_long: true };
    }

    /// Whether `child` follows a loop, or is one arm of a branch that does not end a loop.
    fn is_side_path(&self, block: Block, child: Block) -> bool {
        let is_arm = match &self.function[block].terminator {
            Terminator::Branch(_, edges) if !self.is_join(child) => {
                edges.iter().all(|edge| !self.leaves_loop(block, edge.block))
            }
            _ => false,
        };
        is_arm || self.leaves_loop(block, child)
    }

    fn leaves_loop(&self, block: Block, next: Block) -> bool {
        self.loops.depth(next) < self.loops.depth(block)
    }

    fn is_join(&self, block: Block) -> bool {
        let predecessors = self.cfg.predecessors(block).iter();
        predecessors.filter(|&&other| !self.cfg.dominates(block, other)).nth(1).is_some()
    }
}
