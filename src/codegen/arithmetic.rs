//! Addition, subtraction and multiplication, and their overflow checks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};

use super::overflow_jump;
use super::translate::Clif;
use super::unit::trap_code;
use crate::fault::Fault;
use crate::ir::{Arithmetic, Mode};
use crate::target::Target;

impl Clif<'_> {
    pub fn arithmetic(
        &mut self,
        op: Arithmetic,
        mode: Mode,
        [a, b]: [Value; 2],
        guard: Option<Value>,
    ) -> Value {
        match (op, mode) {
            (_, Mode::Exact | Mode::ExactNatural) => self.exact(op, mode, a, b),
            (Arithmetic::Div | Arithmetic::Rem, _) => self.divide(op, mode, a, b),
            (_, Mode::Checked) => self.checked(op, a, b, guard),
            (Arithmetic::Add, _) => self.builder.ins().iadd(a, b),
            (Arithmetic::Sub, _) => self.builder.ins().isub(a, b),
            (Arithmetic::Mul, _) => self.multiply(a, b),
        }
    }

    fn checked(&mut self, op: Arithmetic, a: Value, b: Value, guard: Option<Value>) -> Value {
        if op == Arithmetic::Add && guard.is_none() && self.overflow_jumps {
            return self.builder.ins().uadd_overflow_trap(a, b, overflow_jump::TRAP);
        }
        let (result, mut overflowed) = self.overflowing(op, a, b);
        if let Some(guard) = guard {
            overflowed = self.builder.ins().band(overflowed, guard);
        }
        self.builder.ins().trapnz(overflowed, trap_code(Fault::Overflow));
        result
    }

    /// The wrapped result, and whether it is wrong.
    pub fn overflowing(&mut self, op: Arithmetic, a: Value, b: Value) -> (Value, Value) {
        if let Some(number) = self.as_constant(b)
            && let Some(overflowed) = self.exceeds(op, a, number)
        {
            return (self.arithmetic(op, Mode::Wrap, [a, b], None), overflowed);
        }
        if self.units.target != Target::Riscv64 {
            return match op {
                Arithmetic::Add => self.builder.ins().sadd_overflow(a, b),
                Arithmetic::Sub => self.builder.ins().ssub_overflow(a, b),
                _ => self.builder.ins().smul_overflow(a, b),
            };
        }
        // RISC-V has no flags. Two things that agree unless the result wrapped are compared.
        let result = self.arithmetic(op, Mode::Wrap, [a, b], None);
        let ins = &mut self.builder;
        let (expected, found) = match op {
            Arithmetic::Add => (
                ins.ins().icmp_imm_s(IntCC::SignedLessThan, b, 0),
                ins.ins().icmp(IntCC::SignedLessThan, result, a),
            ),
            Arithmetic::Sub => (
                ins.ins().icmp_imm_s(IntCC::SignedLessThan, b, 0),
                ins.ins().icmp(IntCC::SignedLessThan, a, result),
            ),
            _ => (ins.ins().sshr_imm_u(result, 63), ins.ins().smulhi(a, b)),
        };
        (result, ins.ins().icmp(IntCC::NotEqual, expected, found))
    }

    /// Whether `a op number` overflows, where a comparison tells that sooner than the flags would.
    fn exceeds(&mut self, op: Arithmetic, a: Value, number: i64) -> Option<Value> {
        let (code, a, limit) = match (op, number) {
            (Arithmetic::Add, 0..) => (IntCC::SignedGreaterThan, a, i64::MAX - number),
            (Arithmetic::Add, _) => (IntCC::SignedLessThan, a, i64::MIN - number),
            (Arithmetic::Mul, 2 | 3 | 4 | 5 | 8 | 9) => {
                let (low, high) = (i64::MIN / number, i64::MAX / number);
                (
                    IntCC::UnsignedGreaterThan,
                    self.builder.ins().iadd_imm_s(a, -low),
                    high.wrapping_sub(low),
                )
            }
            _ => return None,
        };
        Some(self.builder.ins().icmp_imm_s(code, a, limit))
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
