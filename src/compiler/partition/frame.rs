//! The frame: a slot for each variable that several pieces use.
//!
//! A piece reads and writes such a variable in its slot, unless one of the piece's loops uses it.
//! Then the piece *caches* it in a variable of its own, so that the loop runs in registers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces, ROOT};
use crate::compiler::ir::{Block, Function, Op, Value, Variable};

/// How many variables one piece caches. More would not fit in registers.
pub const MAX_CACHED: usize = 32;

pub struct Frame<'f> {
    function: &'f Function,
    pieces: &'f Pieces,
    pub words: u32,
    /// The argument counts of the tail calls that pieces ask the root to make. Their arguments, or
    /// the function's result, go in the first slots.
    pub tail_call_arities: BTreeSet<usize>,
    shared: FxHashMap<Variable, Shared>,
    /// The place of each block in the order of the control-flow graph.
    positions: SecondaryMap<Block, u32>,
}

/// A variable that has a slot. Its lists are in the order of the control-flow graph.
#[derive(Default)]
struct Shared {
    slot: u32,
    gets: Vec<(Block, Value)>,
    sets: Vec<(Block, Value)>,
}

/// A variable that a piece caches.
#[derive(Clone, Copy)]
pub struct Cached {
    pub variable: Variable,
    pub slot: u32,
    /// Whether a loop assigns it, so that its slot can be out of date.
    pub is_dirty: bool,
}

impl<'f> Frame<'f> {
    pub fn of(function: &'f Function, pieces: &'f Pieces) -> Self {
        let tail_call_arities = tail_call_arities(function, pieces);
        let words = tail_call_arities.last().map_or(1, |&arity| arity as u32);
        let (shared, positions) = Default::default();
        let mut frame = Self { function, pieces, words, tail_call_arities, shared, positions };
        for (position, &block) in pieces.cfg.order.iter().enumerate() {
            frame.positions[block] = position as u32;
        }
        frame.assign_slots();
        frame
    }

    fn assign_slots(&mut self) {
        let (function, pieces) = (self.function, self.pieces);
        let mut first_piece = SecondaryMap::<Variable, Option<usize>>::new();
        for (block, _, variable) in accesses(function, &pieces.cfg.order) {
            let piece = pieces.containing(block);
            if *first_piece[variable].get_or_insert(piece) != piece {
                self.shared.entry(variable).or_insert_with(|| {
                    self.words += 1;
                    Shared { slot: self.words - 1, ..Shared::default() }
                });
            }
        }
        for (block, access, variable) in accesses(function, &pieces.cfg.order) {
            if let Some(Shared { gets, sets, .. }) = self.shared.get_mut(&variable) {
                let list = if function[access].op == Op::Get(variable) { gets } else { sets };
                list.push((block, access));
            }
        }
    }

    pub fn slot(&self, variable: Variable) -> Option<u32> {
        self.shared.get(&variable).map(|shared| shared.slot)
    }

    /// The variables that `piece` caches: first those that its deepest loops use.
    pub fn cached_in(&self, piece: &Piece) -> Vec<Cached> {
        let mut found = FxHashMap::<Variable, (u32, Cached)>::default();
        for (block, access, variable) in accesses(self.function, &piece.blocks) {
            if let Some(slot) = self.slot(variable).filter(|_| self.pieces.is_in_own_loop(block)) {
                let first = (0, Cached { variable, slot, is_dirty: false });
                let (depth, cached) = found.entry(variable).or_insert(first);
                *depth = self.pieces.loops.depth(block).max(*depth);
                cached.is_dirty |= self.function[access].op == Op::Set(variable);
            }
        }
        let mut found = Vec::from_iter(found.into_values());
        found.sort_unstable_by_key(|&(depth, cached)| (Reverse(depth), cached.slot));
        found.into_iter().map(|(_, cached)| cached).take(MAX_CACHED).collect()
    }

    /// Whether `piece` or one of its descendants reads a shared variable.
    pub fn is_read_from(&self, variable: Variable, piece: &Piece) -> bool {
        self.any_below(&self.shared[&variable].gets, piece.entry())
    }

    /// Whether `piece` or one of its descendants assigns a shared variable.
    pub fn is_written_from(&self, variable: Variable, piece: &Piece) -> bool {
        self.any_below(&self.shared[&variable].sets, piece.entry())
    }

    fn any_below(&self, accesses: &[(Block, Value)], entry: Block) -> bool {
        let next = accesses.get(self.count_before(accesses, entry));
        next.is_some_and(|&(block, _)| self.pieces.cfg.dominates(entry, block))
    }

    fn count_before(&self, accesses: &[(Block, Value)], block: Block) -> usize {
        accesses.partition_point(|&(other, _)| self.positions[other] < self.positions[block])
    }

    /// The constant that a shared variable always holds when `piece` is called, if there is one.
    /// A counter that starts at 0 lets the optimiser remove checks.
    pub fn constant_on_entry(&self, variable: Variable, piece: &Piece) -> Option<i64> {
        let (sets, entry) = (&self.shared[&variable].sets, piece.entry());
        let (cfg, (before, after)) =
            (&self.pieces.cfg, sets.split_at(self.count_before(sets, entry)));
        let &(block, set) = before.last()?;
        // The order may put the body of a loop after its exit, so an assignment that is listed
        // after the piece and its descendants can still run between this one and the call.
        let next_outside =
            after.get(after.partition_point(|&(other, _)| cfg.dominates(entry, other)));
        if next_outside.is_some_and(|&(other, _)| cfg.dominates(block, other)) {
            return None;
        }
        // One in the piece or below can only run first by going round a loop that lacks this one.
        let around_call =
            self.pieces.loops.innermost(entry).and_then(|found| {
                if found.header == entry { found.parent } else { Some(found.index) }
            });
        let is_latest = cfg.dominates(block, entry)
            && (around_call.is_none() || around_call == self.innermost_loop(block));
        self.function.as_constant(self.function[set].operands[0]).filter(|_| is_latest)
    }

    /// Whether nothing reads a shared variable after `get`, until it is defined again. Its slot is
    /// then cleared, since the collector would keep alive what it points to.
    pub fn is_last_read(&self, variable: Variable, get: Value) -> bool {
        let Shared { gets, sets, .. } = &self.shared[&variable];
        gets.last().zip(sets.first()).is_some_and(|(&(block, last), &(definition, _))| {
            last == get && self.innermost_loop(block) == self.innermost_loop(definition)
        })
    }

    fn innermost_loop(&self, block: Block) -> Option<usize> {
        self.pieces.loops.innermost(block).map(|found| found.index)
    }
}

fn tail_call_arities(function: &Function, pieces: &Pieces) -> BTreeSet<usize> {
    let blocks = function.blocks.iter().filter(|&(block, _)| pieces.containing(block) != ROOT);
    let last = blocks.filter_map(|(_, data)| data.instructions.last()).map(|&last| &function[last]);
    last.filter(|call| call.op.is_tail_call()).map(|call| call.operands.len()).collect()
}

/// Each instruction of `blocks` that reads or assigns a variable.
fn accesses(
    function: &Function,
    blocks: &[Block],
) -> impl Iterator<Item = (Block, Value, Variable)> {
    blocks.iter().flat_map(move |&block| {
        function[block].instructions.iter().filter_map(move |&value| match function[value].op {
            Op::Get(variable) | Op::Set(variable) => Some((block, value, variable)),
            _ => None,
        })
    })
}
