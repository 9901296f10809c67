//! Reads and writes the variables of the original function: in the frame, in a variable of the
//! piece, or in both for one that is [cached](crate::compiler::partition::frame).

use super::Extraction;
use crate::compiler::ir::{Block, Op, Value, Variable};
use crate::compiler::partition::frame::Cached;
use crate::compiler::partition::pieces::Piece;

impl Extraction<'_> {
    /// Copies `get`, which reads `variable`.
    pub(super) fn get(&mut self, variable: Variable, get: Value) -> Value {
        let Some(slot) = self.frame.slot(variable) else { return self.get_local(variable) };
        let value = match self.slot_contents.get(&slot) {
            _ if self.is_cached(variable) => self.get_local(variable),
            Some(&known) => known,
            None => self.load_slot(slot),
        };
        self.slot_contents.insert(slot, value);
        if self.frame.is_last_read(variable, get) {
            let zero = self.code.constant(0);
            self.store_slot(slot, zero);
        }
        value
    }

    /// Copies an assignment that is in `block`.
    pub(super) fn set(&mut self, variable: Variable, value: Value, block: Block) {
        let Some(slot) = self.frame.slot(variable) else { return self.set_local(variable, value) };
        if self.is_cached(variable) {
            self.set_local(variable, value);
            // A zero may end the variable's scope, and the slot must then drop its pointer.
            if self.pieces.is_in_own_loop(block) && self.code.function.as_constant(value) != Some(0)
            {
                return;
            }
        }
        self.store_slot(slot, value);
        self.slot_contents.insert(slot, value);
    }

    /// Gives the cached variables their values at the start of the piece.
    pub(super) fn load_cached(&mut self) {
        for Cached { variable, slot, .. } in self.cached.clone() {
            let value = match self.frame.constant_on_entry(variable, &self.pieces.all[self.index]) {
                Some(number) => self.code.constant(number),
                None => self.load_slot(slot),
            };
            self.set_local(variable, value);
        }
    }

    /// Brings slots up to date: those that `child` uses, or all of them.
    pub(super) fn store_cached(&mut self, child: Option<&Piece>) {
        let frame = self.frame;
        for Cached { variable, slot, is_dirty } in self.cached.clone() {
            let is_used = |child| {
                frame.is_read_from(variable, child) || frame.is_written_from(variable, child)
            };
            if is_dirty && child.is_none_or(is_used) {
                let value = self.get_local(variable);
                self.store_slot(slot, value);
            }
        }
    }

    /// Loads the cached variables that `child` may have assigned.
    pub(super) fn reload_cached(&mut self, child: &Piece) {
        for Cached { variable, slot, .. } in self.cached.clone() {
            if self.frame.is_written_from(variable, child) {
                let value = self.load_slot(slot);
                self.set_local(variable, value);
            }
        }
    }

    pub(super) fn load_slot(&mut self, slot: u32) -> Value {
        self.code.emit(Op::LoadSlot(slot), &[self.frame_address])
    }

    pub(super) fn store_slot(&mut self, slot: u32, value: Value) {
        self.code.emit(Op::StoreSlot(slot), &[self.frame_address, value]);
    }

    fn is_cached(&self, variable: Variable) -> bool {
        self.cached.iter().any(|cached| cached.variable == variable)
    }

    fn get_local(&mut self, variable: Variable) -> Value {
        let local = self.local(variable);
        self.code.emit(Op::Get(local), &[])
    }

    fn set_local(&mut self, variable: Variable, value: Value) {
        let local = self.local(variable);
        self.code.emit(Op::Set(local), &[value]);
    }

    fn local(&mut self, variable: Variable) -> Variable {
        *self.variables.entry(variable).or_insert_with(|| self.code.function.new_variable())
    }
}
