//! Calls to pieces, and returns from them.
//!
//! A piece returns a *code*: the number of the block to continue in, or a request for the root to
//! end the function. The root must make the function's tail calls itself, because it holds the
//! frame. A piece that has nothing left to do after a child calls it by a tail call.

use super::Extraction;
use crate::compiler::ir::{Block, Callee, Comparison, Op, SiteData, Symbol, Value, Values};
use crate::compiler::partition::pieces::ROOT;

/// Asks the root to return the first slot. No block has this code: nothing jumps to block 0.
const RETURN_CODE: i64 = 0;

/// Asks the root for a tail call whose arguments are the first slots.
fn tail_call_code(arity: usize) -> i64 {
    -(arity as i64)
}

fn block_code(block: Block) -> i64 {
    block.as_u32().into()
}

impl Extraction<'_> {
    /// Fills the block that stands for `target`, a block of another piece.
    pub(super) fn transfer_to(&mut self, target: Block, foreign: &mut Vec<Block>) {
        self.code.switch_to(self.blocks[&target]);
        let other = self.pieces.containing(target);
        if self.pieces.all[other].parent == Some(self.index) {
            self.call_child(other, foreign);
        } else {
            let code = self.code.constant(block_code(target));
            self.jump_to_exit(code);
        }
    }

    fn call_child(&mut self, index: usize, foreign: &mut Vec<Block>) {
        let child = &self.pieces.all[index];
        // The call has a site of its own, by which it is left out of error reports.
        let first = self.original[child.entry()].instructions.first();
        let offset =
            self.sites[first.map_or(self.original.site, |&v| self.original[v].site)].offset;
        self.code.site = self.sites.push(SiteData { offset, name: None, inlined_at: None });
        let callee = Callee::Direct(self.ids[index]);
        if child.exits.is_empty() && self.index != ROOT {
            self.store_cached(None);
            return self.code.tail_call(callee, &[self.frame_address]);
        }

        self.store_cached(Some(child));
        let code = self.code.emit(Op::Call { callee, tail: false }, &[self.frame_address]);
        self.reload_cached(child);
        for (number, &exit) in child.exits.iter().enumerate() {
            let block = self.block_for(exit, foreign);
            if number + 1 == child.exits.len() && !child.may_leave_parent() {
                return self.code.jump(block, &[]);
            }
            self.branch_if_equal(code, block_code(exit), block);
        }
        self.jump_to_exit(code);
    }

    /// Goes to `block` if `code` is `expected`, and otherwise continues in a new block.
    fn branch_if_equal(&mut self, code: Value, expected: i64, block: Block) {
        let expected = self.code.constant(expected);
        let is_equal = self.code.emit(Op::Compare(Comparison::Equal), &[code, expected]);
        let next = self.code.function.new_block(0);
        self.code.branch(is_equal, block, next);
        self.code.switch_to(next);
    }

    pub(super) fn request_return(&mut self, result: Value) {
        self.request(RETURN_CODE, &[result]);
    }

    pub(super) fn request_tail_call(&mut self, callee: Callee, mut arguments: Values) {
        // The root calls through the closure, which a direct call leaves out if it is empty.
        if let Callee::Direct(id) = callee
            && self.code.function.as_constant(arguments[0]).is_some()
        {
            arguments[0] = self.code.function.floating(Op::Address(Symbol::Closure(id)));
        }
        self.request(tail_call_code(arguments.len()), &arguments);
    }

    fn request(&mut self, code: i64, words: &[Value]) {
        for (slot, &word) in (0..).zip(words) {
            self.store_slot(slot, word);
        }
        let code = self.code.constant(code);
        self.code.return_value(code);
    }

    fn jump_to_exit(&mut self, code: Value) {
        let exit = *self.exit.get_or_insert_with(|| self.code.function.new_block(1));
        self.code.jump(exit, &[code]);
    }

    /// Fills the block that passes a code on to the parent or, in the root, does what it requests.
    pub(super) fn finish_exit(&mut self) {
        let Some(code) = self.exit.and_then(|exit| self.code.switch_to(exit)) else { return };
        if self.index != ROOT {
            self.store_cached(None);
            return self.code.return_value(code);
        }
        for &arity in &self.frame.tail_call_arities {
            let call = self.code.function.new_block(0);
            self.branch_if_equal(code, tail_call_code(arity), call);
            let next = std::mem::replace(&mut self.code.block, call);
            let arguments: Values = (0..arity as u32).map(|slot| self.load_slot(slot)).collect();
            self.code.tail_call(Callee::Closure, &arguments);
            self.code.switch_to(next);
        }
        let result = self.load_slot(0);
        self.code.return_value(result);
    }
}
