//! The loops of a function.

use cranelift_entity::SecondaryMap;

use super::{Block, Cfg};

pub struct Loops {
    /// Each loop comes after those inside it.
    pub all: Vec<Loop>,
    innermost: SecondaryMap<Block, Option<usize>>,
}

pub struct Loop {
    pub header: Block,
    /// The blocks that are in no inner loop, in the order of the [`Cfg`], so the header first.
    pub blocks: Vec<Block>,
    /// Its place in [`Loops::all`].
    pub index: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// 1 for a loop that is in no other.
    depth: u32,
}

impl Loops {
    pub fn of(cfg: &Cfg) -> Self {
        let mut loops = Self { all: Vec::new(), innermost: SecondaryMap::new() };
        for &header in cfg.order.iter().rev().filter(|&&block| cfg.is_loop_header(block)) {
            loops.add(cfg, header);
        }
        for index in (0..loops.all.len()).rev() {
            loops.all[index].depth += loops.all[index].parent.map_or(0, |p| loops.all[p].depth);
        }
        loops
    }

    /// Walks backwards from the edges that return to `header`, stepping over inner loops.
    fn add(&mut self, cfg: &Cfg, header: Block) {
        let index = self.all.len();
        let (mut blocks, mut children) = (vec![header], Vec::new());
        self.innermost[header] = Some(index);
        let mut pending = cfg.predecessors(header).to_vec();
        pending.retain(|&block| cfg.dominates(header, block));
        while let Some(block) = pending.pop() {
            let Some(mut inner) = self.innermost[block] else {
                self.innermost[block] = Some(index);
                blocks.push(block);
                pending.extend(cfg.predecessors(block));
                continue;
            };
            while let Some(parent) = self.all.get(inner).and_then(|found| found.parent) {
                inner = parent;
            }
            if inner != index {
                children.push(inner);
                self.all[inner].parent = Some(index);
                pending.extend(cfg.predecessors(self.all[inner].header));
            }
        }
        cfg.sort(&mut blocks);
        self.all.push(Loop { header, blocks, index, parent: None, children, depth: 1 });
    }

    pub fn innermost(&self, block: Block) -> Option<&Loop> {
        self.innermost[block].map(|index| &self.all[index])
    }

    /// How many loops `block` is in.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost(block).map_or(0, |found| found.depth)
    }

    /// The blocks of a loop and of those inside it.
    pub fn blocks_within(&self, outer: &Loop) -> Vec<Block> {
        let (mut blocks, mut pending) = (Vec::new(), vec![outer.index]);
        while let Some(index) = pending.pop() {
            blocks.extend(&self.all[index].blocks);
            pending.extend(&self.all[index].children);
        }
        blocks
    }

    pub fn contains(&self, outer: &Loop, block: Block) -> bool {
        let mut around = std::iter::successors(self.innermost[block], |&i| self.all[i].parent);
        around.find(|&index| index >= outer.index) == Some(outer.index)
    }
}
