//! The primitives, with the checks that they make.

use super::Lowering;
use crate::abi::Cells;
use crate::compiler::ir::{Arithmetic, Bits, Comparison, Kind, Mode, Op, Value};
use crate::fault::Fault;
use crate::front::aps::check::tree::{ElementId, Operator};

impl Lowering<'_, '_> {
    /// Applies a primitive to operands that are already evaluated.
    pub(super) fn operate(&mut self, operator: Operator, operands: &[Value]) -> Value {
        let mode = self.mode();
        let compare = if mode.is_exact() { Op::CompareExact } else { Op::Compare };
        let op = match operator {
            Operator::Not => return self.compare_with(Comparison::Equal, operands[0], 0),
            Operator::And => Op::Bits(Bits::And),
            Operator::Or => Op::Bits(Bits::Or),
            Operator::Eq => compare(Comparison::Equal),
            Operator::Lt => compare(Comparison::Less),
            Operator::Add => Op::Arithmetic(Arithmetic::Add, mode),
            Operator::Sub => Op::Arithmetic(Arithmetic::Sub, mode),
            Operator::Mul => Op::Arithmetic(Arithmetic::Mul, mode),
            Operator::Div => return self.divide(mode, operands[0], operands[1]),
        };
        self.emit(op, operands)
    }

    fn divide(&mut self, mut mode: Mode, dividend: Value, divisor: Value) -> Value {
        let nonzero = self.compare_with(Comparison::NotEqual, divisor, 0);
        self.emit(Op::Check(Fault::DivisionByZero), &[nonzero]);
        if mode == Mode::Checked {
            let not_negating = self.compare_with(Comparison::NotEqual, divisor, -1);
            let is_smallest = self.compare_with(Comparison::Equal, dividend, i64::MIN);
            self.emit(Op::CheckIf(Fault::Overflow), &[not_negating, is_smallest]);
            mode = Mode::Fits;
        }
        self.emit(Op::Arithmetic(Arithmetic::Div, mode), &[dividend, divisor])
    }

    pub(super) fn element_kind(&self, element: ElementId) -> Kind {
        self.shared.kind(self.shared.language.elements[element])
    }

    pub(super) fn alloc(&mut self, element: ElementId, length: Value) -> Value {
        let zero = self.code.constant(0);
        let positive = self.emit(Op::Compare(Comparison::Less), &[zero, length]);
        self.emit(Op::Check(Fault::InvalidLength), &[positive, length]);
        let cells = match self.element_kind(element) {
            Kind::Byte => Cells::Bytes,
            Kind::Integer => Cells::Words,
            Kind::Exact => Cells::ExactIntegers,
            Kind::Pointer(_) => Cells::Vectors,
        };
        self.emit(Op::NewVector(cells), &[length])
    }

    pub(super) fn len(&mut self, vector: Value) -> Value {
        let length = self.emit(Op::Length, &[vector]);
        let is_set = self.compare_with(Comparison::NotEqual, length, 0);
        self.emit(Op::Check(Fault::UnsetVector), &[is_set]);
        length
    }

    /// The address of a vector's cell.
    pub(super) fn element(&mut self, element: ElementId, vector: Value, index: Value) -> Value {
        let length = self.emit(Op::Length, &[vector]);
        self.emit(Op::CheckIndex, &[vector, index, length]);
        self.emit(Op::element(self.element_kind(element)), &[vector, index])
    }
}
