//! Addition, subtraction and multiplication, and their overflow checks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};

use super::overflow_jump;
use super::unit::trap_code;
use super::writer::Clif;
use crate::compiler::ir::{Arithmetic, Mode};
use crate::compiler::target::Architecture;
use crate::fault::Fault;

impl Clif<'_> {
    pub fn arithmetic(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Value {
        match (op, mode) {
            (_, Mode::Exact | Mode::ExactNatural) => self.exact(op, mode, a, b),
            (Arithmetic::Div | Arithmetic::Rem, _) => self.divide(op, mode, a, b),
            (Arithmetic::Add, Mode::Checked) if self.overflow_jumps => {
                self.builder.ins().uadd_overflow_trap(a, b, overflow_jump::SUM)
            }
            (Arithmetic::Mul, Mode::Checked) if self.as_constant(b) == Some(2) => {
                self.arithmetic(Arithmetic::Add, mode, a, a)
            }
            (_, Mode::Checked) if self.overflow_jumps => {
                let (zero, is_difference) = (self.constant(0), op == Arithmetic::Sub);
                let ins = self.builder.ins();
                let result = if is_difference { ins.isub(a, b) } else { ins.imul(a, b) };
                self.builder.ins().uadd_overflow_trap(result, zero, overflow_jump::PREVIOUS)
            }
            (_, Mode::Checked) => {
                let (result, fits) = self.overflowing(op, a, b);
                self.builder.ins().trapz(fits, trap_code(Fault::Overflow));
                result
            }
            (Arithmetic::Add, _) => self.builder.ins().iadd(a, b),
            (Arithmetic::Sub, _) => self.builder.ins().isub(a, b),
            (Arithmetic::Mul, _) => self.multiply(a, b),
        }
    }

    /// The wrapped result, and whether it is the right one.
    pub fn overflowing(&mut self, op: Arithmetic, a: Value, b: Value) -> (Value, Value) {
        if let (Arithmetic::Add, Some(number)) = (op, self.as_constant(b)) {
            let sum = self.builder.ins().iadd(a, b);
            let order =
                if number < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
            return (sum, self.builder.ins().icmp(order, sum, a));
        }
        if self.units.target.architecture() != Architecture::Riscv64 {
            let (result, overflowed) = match op {
                Arithmetic::Add => self.builder.ins().sadd_overflow(a, b),
                Arithmetic::Sub => self.builder.ins().ssub_overflow(a, b),
                _ => self.builder.ins().smul_overflow(a, b),
            };
            return (result, self.builder.ins().icmp_imm_s(IntCC::Equal, overflowed, 0));
        }
        // RISC-V has no flags. Two things that agree unless the result wrapped are compared.
        let result = self.arithmetic(op, Mode::Wrap, a, b);
        let (code, less) = (&mut self.builder, IntCC::SignedLessThan);
        let (expected, found) = match op {
            Arithmetic::Add => {
                (code.ins().icmp_imm_s(less, b, 0), code.ins().icmp(less, result, a))
            }
            Arithmetic::Sub => {
                (code.ins().icmp_imm_s(less, b, 0), code.ins().icmp(less, a, result))
            }
            _ => (code.ins().sshr_imm_u(result, 63), code.ins().smulhi(a, b)),
        };
        (result, code.ins().icmp(IntCC::Equal, expected, found))
    }

    /// A shift and an addition take less time than a multiplication.
    pub fn multiply(&mut self, a: Value, b: Value) -> Value {
        match self.as_constant(b) {
            Some(factor @ 2..) if factor.count_ones() == 1 => {
                self.builder.ins().ishl_imm_u(a, i64::from(factor.ilog2()))
            }
            Some(factor @ (3 | 5 | 9)) => {
                let shifted = self.builder.ins().ishl_imm_u(a, i64::from(factor.ilog2()));
                self.builder.ins().iadd(a, shifted)
            }
            _ => self.builder.ins().imul(a, b),
        }
    }

    pub fn as_constant(&self, value: Value) -> Option<i64> {
        let graph = &self.builder.func.dfg;
        match graph.insts[graph.value_def(value).inst()?] {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }
}
