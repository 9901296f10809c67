//! The tree of pieces, and how control passes between them.
//!
//! A piece is called by its parent, the piece that dominates it. A jump to a block outside the
//! piece is a return, as far up the tree as the piece that has the block.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::cuts;
use crate::compiler::ir::{Block, Cfg, Function, Loops, Terminator};

pub const ROOT: usize = 0;

pub struct Pieces {
    pub cfg: Cfg,
    pub loops: Loops,
    /// In the order of the [`Cfg`], so each piece is directly followed by its descendants.
    pub all: Vec<Piece>,
    indices: SecondaryMap<Block, usize>,
}

pub struct Piece {
    /// In the order of the [`Cfg`], so the entry is first.
    pub blocks: Vec<Block>,
    pub parent: Option<usize>,
    children: Vec<usize>,
    /// The blocks at which its parent may continue after it.
    pub exits: BTreeSet<Block>,
    /// The highest piece that may continue after it; `None` if it may end the function.
    highest_exit: Option<usize>,
}

impl Pieces {
    pub fn of(function: &Function, limit: usize) -> Self {
        let cfg = Cfg::of(function);
        let loops = Loops::of(&cfg);
        let cuts = cuts::choose(function, &cfg, &loops, limit);
        let (mut all, mut indices) = (Vec::<Piece>::new(), SecondaryMap::<Block, usize>::new());
        for &block in &cfg.order {
            let parent = cfg.dominator(block).map(|dominator| indices[dominator]);
            indices[block] = parent.filter(|_| !cuts.contains(block)).unwrap_or_else(|| {
                let index = all.len();
                parent.into_iter().for_each(|parent| all[parent].children.push(index));
                let (blocks, children, exits) = Default::default();
                all.push(Piece { blocks, parent, children, exits, highest_exit: Some(index) });
                index
            });
            all[indices[block]].blocks.push(block);
        }
        let mut pieces = Self { cfg, loops, all, indices };
        pieces.find_exits(function);
        pieces
    }

    fn find_exits(&mut self, function: &Function) {
        for (block, data) in &function.blocks {
            let piece = self.containing(block);
            if let Terminator::Return(_) = data.terminator {
                self.all[piece].highest_exit = None;
            }
            for target in data.terminator.successors() {
                self.add_exit(block, target);
            }
        }
        for piece in (0..self.all.len()).rev() {
            if let Piece { parent: Some(parent), highest_exit, .. } = self.all[piece] {
                self.all[parent].highest_exit = self.all[parent].highest_exit.min(highest_exit);
            }
        }
    }

    fn add_exit(&mut self, block: Block, target: Block) {
        // A back edge is handled by the piece with the loop's header. Any other edge is handled by
        // the piece that has the target, or that calls the piece which starts with it.
        let dominator = self.cfg.dominator(target).filter(|_| !self.cfg.dominates(target, block));
        let (piece, handler) =
            (self.containing(block), self.containing(dominator.unwrap_or(target)));
        if handler != piece {
            self.all[piece].highest_exit = self.all[piece].highest_exit.min(Some(handler));
            let children = &self.all[handler].children;
            let child = children[children.partition_point(|&child| child <= piece) - 1];
            self.all[child].exits.insert(target);
        }
    }

    pub fn containing(&self, block: Block) -> usize {
        self.indices[block]
    }

    /// Whether `block` is in a loop whose header is in the same piece.
    pub fn is_in_own_loop(&self, block: Block) -> bool {
        let innermost = self.loops.innermost(block);
        innermost.is_some_and(|found| self.containing(found.header) == self.containing(block))
    }
}

impl Piece {
    pub fn entry(&self) -> Block {
        self.blocks[0]
    }

    /// Whether its parent may have to return as soon as it has returned.
    pub fn may_leave_parent(&self) -> bool {
        self.highest_exit < self.parent
    }
}
