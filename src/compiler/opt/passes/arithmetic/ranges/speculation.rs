//! Loads cells ahead of an unpredictable branch, where their indices are in bounds whichever way it
//! goes. The branch can then be joined with the next one, or become a select of what was loaded.

use super::Walk;
use crate::compiler::ir::{Block, Mode, Op, Terminator, Value};
use crate::compiler::opt::analysis::diamond::Diamond;
use crate::compiler::opt::analysis::prediction::{MAX_JOINED_TESTS, is_unpredictable};
use crate::compiler::opt::analysis::test_pair::TestPair;

/// The most instructions that are moved out of one block, its checks included.
const MAX_SIZE: usize = 12;

impl Walk<'_> {
    /// Moves to the end of `block` the arms of its `if`, or the other tests of its `and` or `or`.
    pub(super) fn speculate(&mut self, block: Block) {
        // What is known of a vector that a loop fills may hold on one side of its header only.
        if !self.ends_unpredictably(block) || self.cfg.is_loop_header(block) {
            return;
        }
        if let Some(diamond) = Diamond::at(self.function, self.cfg, block) {
            for arm in diamond.arms.into_iter().flatten() {
                let is_load = |&value: &Value| matches!(self.function[value].op, Op::Load(_));
                if self.function[arm].instructions.iter().any(is_load) {
                    self.move_up(arm, block);
                }
            }
        }
        let mut last = block;
        for _ in 1..MAX_JOINED_TESTS {
            let Some(TestPair { next, .. }) = TestPair::at(self.function, self.cfg, last) else {
                return;
            };
            if !(self.ends_unpredictably(next) && self.move_up(next, block)) {
                return;
            }
            last = next;
        }
    }

    fn ends_unpredictably(&self, block: Block) -> bool {
        matches!(self.function[block].terminator, Terminator::Branch(condition, _)
            if is_unpredictable(self.function, condition))
    }

    /// Moves all the instructions of `from` to the end of `to`, if they are harmless there.
    fn move_up(&mut self, from: Block, to: Block) -> bool {
        let instructions = self.function[from].instructions.clone();
        let can_move = instructions.len() <= MAX_SIZE
            && self.cfg.predecessors(from).len() == 1
            && self.function[from].parameters.is_empty()
            && self.are_harmless(to, &instructions);
        if can_move {
            self.function[from].instructions.clear();
            self.changed |= !instructions.is_empty();
            self.append(to, instructions);
        }
        can_move
    }

    /// Tries instructions out at the end of `block`, and changes nothing.
    fn are_harmless(&mut self, block: Block, instructions: &[Value]) -> bool {
        let mark = self.facts.mark();
        self.rewriting = false;
        let all = instructions.iter().all(|&v| self.is_harmless(v) && self.instruction(block, v));
        self.rewriting = true;
        self.facts.forget_since(mark);
        all
    }

    /// A load is harmless since its check comes first: among these instructions, or before the branch.
    fn is_harmless(&self, value: Value) -> bool {
        match (self.function[value].op, &self.function[value].operands[..]) {
            (Op::CheckIndex, &[_, index, length]) => self.is_in_bounds(index, length),
            (Op::Arithmetic(op, mode), &[a, b]) if !op.is_division() => {
                let fits = self.interval(a).apply(op, self.interval(b)).in_a_word().is_some();
                mode == Mode::Wrap || (fits && !mode.is_exact())
            }
            (Op::Load(_), &[address]) => matches!(self.function[address].op, Op::Element(..)),
            (op, _) => op.is_speculable() || matches!(op, Op::ReadGlobal(_)),
        }
    }
}
