//! The loads and stores of a loop that is being translated into a kernel.
//!
//! Within a chunk, all loads come before all stores. A load after a store to the same cells takes
//! the stored value. That other cells do not overlap with them is left to the guard.

use super::body::Body;
use super::plan::Cells;
use crate::compiler::ir::kernel::{LaneOp, Node, Stream, VectorOp};
use crate::compiler::ir::{Kind, Op, Value};
use crate::compiler::opt::analysis::interval::Interval;

impl Body<'_> {
    /// Lists the cells that the loop reads and writes. Each address must stay where it is, or move
    /// by one cell at each iteration.
    pub fn find_cells(&mut self) -> Option<()> {
        let (function, counted) = (self.function, self.counted);
        for value in counted.instructions(function).filter(|&v| counted.step_of(v).is_none()) {
            let (op @ (Op::Load(_) | Op::Store(_)), &[address, ..]) =
                (function[value].op, &function[value].operands[..])
            else {
                continue;
            };
            // The length of each row that is stored may have to be recorded: see `columns`.
            (!matches!(op, Op::Store(Kind::Pointer(_)))).then_some(())?;
            let position = match self.position(address) {
                Some(known) => known,
                None => self.add_cells(address)?,
            };
            self.cells[position].is_stored |= matches!(op, Op::Store(_));
        }
        // Words cannot be narrowed to bytes, so a loop that stores bytes may only fill or copy.
        if self.cells.iter().any(|cells| cells.kind == Kind::Byte && cells.is_stored) {
            let exit_test = function[counted.latch].terminator.tested_or_returned();
            let only_moves = counted.instructions(function).all(|value| {
                counted.step_of(value).is_some()
                    || Some(value) == exit_test
                    || matches!(
                        function[value].op,
                        Op::Element(..)
                            | Op::CheckIndex
                            | Op::Load(Kind::Byte)
                            | Op::Store(Kind::Byte)
                    )
            });
            let header = &function[counted.header()];
            let carries_nothing = header.parameters.iter().all(|&p| counted.step_of(p).is_some());
            let all_ascend = self.cells.iter().all(|cells| cells.step == 1);
            (only_moves && carries_nothing && all_ascend && counted.blocks.len() == 1)
                .then_some(())?;
            self.lanes.kernel.chunk *= 8;
        }
        Some(())
    }

    fn add_cells(&mut self, address: Value) -> Option<usize> {
        let (Op::Element(kind, allocations), &[vector, index]) =
            (self.function[address].op, &self.function[address].operands[..])
        else {
            return None;
        };
        let step = self.counted.step_of(index).filter(|step| step.abs() <= 1)?;
        // The guard tests the last index, which an open loop does not have.
        (self.counted.step_of(vector) == Some(0) && (step == 0 || !self.counted.is_open))
            .then_some(())?;
        let stream = self.lanes.kernel.streams.len();
        if step != 0 {
            let slot = self.slot(address);
            self.lanes.kernel.streams.push(Stream {
                slot,
                is_bytes: kind == Kind::Byte,
                is_descending: step < 0,
            });
        }
        let (base, offset) = self.function.as_offset(index).unwrap_or((index, 0));
        self.cells.push(Cells {
            address,
            vector,
            index,
            base,
            offset,
            kind,
            allocations,
            step,
            stream,
            is_stored: false,
            is_loaded_after_store: false,
            contents: None,
            written: Vec::new(),
        });
        Some(self.cells.len() - 1)
    }

    fn position(&self, address: Value) -> Option<usize> {
        let (Op::Element(..), &[vector, index]) =
            (self.function[address].op, &self.function[address].operands[..])
        else {
            return None;
        };
        let (base, offset) = self.function.as_offset(index).unwrap_or((index, 0));
        self.cells
            .iter()
            .position(|cells| (cells.vector, cells.base, cells.offset) == (vector, base, offset))
    }

    pub fn contents(&self, address: Value) -> Option<Node> {
        self.cells[self.position(address)?].contents
    }

    pub fn load(&mut self, load: Value, address: Value) -> Option<Node> {
        let position = self.position(address)?;
        self.cells[position].is_loaded_after_store |= self.has_stored;
        let cells = &self.cells[position];
        // As in `if w <= j then v[j - w]`, the first iterations may have no such cell to read.
        self.takes_turns |= self.mask.is_some()
            && cells.contents.is_none()
            && cells.step != 0
            && cells.index != self.counted.counter
            && self.counted.tests_counter(self.function);
        let node = match (cells.contents, cells.step, cells.is_stored) {
            (Some(known), ..) => known,
            (None, 0, true) => self.accumulator(load),
            (None, 0, false) => self.input(load),
            (None, ..) => self.old_contents(position),
        };
        self.cells[position].contents = Some(node);
        Some(node)
    }

    fn old_contents(&mut self, position: usize) -> Node {
        let cells = &self.cells[position];
        let node = self.lanes.node(VectorOp::Load(cells.stream));
        // A lane past the end of the last chunk reads 0.
        let contents = self.memory.cells(cells.kind, cells.allocations).join(Interval::only(0));
        self.lanes.within(node, contents)
    }

    pub fn store(&mut self, address: Value, stored: Value) -> Option<()> {
        let (position, mut node) = (self.position(address)?, self.word(stored)?);
        let cells = &self.cells[position];
        let old = match cells.contents {
            // A cell that stays where it is must be a reduction, which is read first.
            known if cells.step == 0 => known?,
            known => known.unwrap_or_else(|| self.old_contents(position)),
        };
        if self.cells[position].kind == Kind::Byte && self.counted.step_of(stored).is_some() {
            (self.counted.step_of(stored) == Some(0)).then_some(())?;
            node = self.in_every_byte(node);
        }
        if let Some(mask) = self.mask {
            node = self.lanes.select(mask, node, old);
        }
        self.cells[position].written.push(node);
        (self.cells[position].contents, self.has_stored) = (Some(node), true);
        Some(())
    }

    fn in_every_byte(&mut self, condition: Node) -> Node {
        let zero = self.lanes.constant(0);
        let mask = self.lanes.binary(LaneOp::Sub, zero, condition);
        self.lanes.with_constant(LaneOp::And, mask, 0x0101_0101_0101_0101)
    }

    /// Gives the kernel the last contents of each stream that is written.
    pub fn write_stores(&mut self) -> Option<()> {
        let cells = self.cells.clone();
        for stored in cells.iter().filter(|cells| cells.is_stored && cells.step != 0) {
            let node = stored.contents.filter(|&node| self.is_independent(node))?;
            self.lanes.kernel.stores.push((stored.stream, node));
            for fixed in cells.iter().filter(|other| other.is_watched_by(stored)) {
                stored
                    .written
                    .iter()
                    .try_for_each(|&new| self.stop_if_changed(fixed, stored, new))?;
            }
        }
        Some(())
    }

    /// The kernel reads a fixed cell only once, so it stops before a store changes that cell, even
    /// if a later store of the same iteration would change it back.
    fn stop_if_changed(&mut self, fixed: &Cells, stored: &Cells, new: Node) -> Option<()> {
        let (target, index) = (self.word(stored.index)?, self.word(fixed.index)?);
        let hits = self.lanes.compare(LaneOp::Equal, target, index);
        let changes = !self.lanes.compare(LaneOp::Equal, new, fixed.contents?);
        let both = self.lanes.combine(LaneOp::And, hits, changes);
        self.lanes.stop_if(both);
        Some(())
    }
}
