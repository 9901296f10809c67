//! The shape of a function's control flow: predecessors and dominators.
//!
//! A block *dominates* another when every path from the entry to the second goes through it.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, Function};

pub struct Cfg {
    /// The reachable blocks. Each is directly followed by those it dominates, and comes after its
    /// predecessors, except those that loop back to it. The body of a loop may come after its exit.
    pub order: Vec<Block>,
    nodes: SecondaryMap<Block, Node>,
}

#[derive(Clone, Default)]
struct Node {
    /// One for each edge from a reachable block.
    predecessors: SmallVec<[Block; 4]>,
    dominator: Option<Block>,
    /// The blocks that it dominates are `order[position..position + size]`.
    position: u32,
    size: u32,
}

impl Cfg {
    pub fn of(function: &Function) -> Self {
        let successors = |block: Block| function[block].terminator.successors();
        let mut blocks = postorder(Function::ENTRY, |block| successors(block).rev());
        blocks.reverse();
        let mut nodes = SecondaryMap::<Block, Node>::with_capacity(function.blocks.len());
        for (position, &block) in blocks.iter().enumerate() {
            nodes[block].position = position as u32;
            successors(block).for_each(|successor| nodes[successor].predecessors.push(block));
        }
        let mut cfg = Self { order: blocks.clone(), nodes };
        cfg.find_dominators(&blocks);
        cfg.number_dominator_tree(&blocks);
        cfg
    }

    /// A loop has a single entry, so its back edges change no dominator and one pass is enough.
    fn find_dominators(&mut self, blocks: &[Block]) {
        for &block in blocks {
            let earlier = self.predecessors(block).iter().rev().copied();
            let earlier = earlier.filter(|&other| self.position(other) < self.position(block));
            self.nodes[block].dominator = earlier.reduce(|a, b| self.common_dominator(a, b));
        }
    }

    fn number_dominator_tree(&mut self, blocks: &[Block]) {
        for &block in blocks.iter().rev() {
            self.nodes[block].size += 1;
            if let Some(parent) = self.dominator(block) {
                self.nodes[parent].size += self.nodes[block].size;
            }
        }
        let mut next_child = SecondaryMap::<Block, u32>::with_capacity(self.nodes.capacity());
        for &block in blocks {
            let position = self.dominator(block).map_or(0, |parent| {
                next_child[parent] += self.nodes[block].size;
                next_child[parent] - self.nodes[block].size
            });
            self.nodes[block].position = position;
            next_child[block] = position + 1;
            self.order[position as usize] = block;
        }
    }

    fn position(&self, block: Block) -> u32 {
        self.nodes[block].position
    }

    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.nodes[block].predecessors
    }

    /// The nearest other block that dominates `block`.
    pub fn dominator(&self, block: Block) -> Option<Block> {
        self.nodes[block].dominator
    }

    pub fn common_dominator(&self, mut a: Block, mut b: Block) -> Block {
        while a != b {
            let later = if self.position(a) > self.position(b) { &mut a } else { &mut b };
            *later = self.dominator(*later).unwrap_or(Function::ENTRY);
        }
        a
    }

    pub fn dominates(&self, a: Block, b: Block) -> bool {
        self.position(b).wrapping_sub(self.position(a)) < self.nodes[a].size
    }

    pub fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors(block).iter().any(|&other| self.dominates(block, other))
    }

    pub fn has_loop(&self) -> bool {
        self.order.iter().any(|&block| self.is_loop_header(block))
    }

    pub fn sort(&self, blocks: &mut [Block]) {
        blocks.sort_unstable_by_key(|&block| self.position(block));
    }
}

/// The nodes that `root` leads to, each after its successors, cycles aside.
pub fn postorder<N: EntityRef, S: IntoIterator<Item = N>>(
    root: N,
    mut successors: impl FnMut(N) -> S,
) -> Vec<N> {
    let mut order = Vec::new();
    let mut seen = EntitySet::new();
    seen.insert(root);
    let mut path = vec![(root, successors(root).into_iter())];
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|&next| seen.insert(next)) {
            Some(next) => path.push((next, successors(next).into_iter())),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
