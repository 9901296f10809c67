//! The instructions for each vector operation of a kernel.

use super::x86::{self, Mask, Opcode, Operand, Register};
use super::{Writer, slot};
use crate::compiler::ir::kernel::{LaneOp, Node, RELOADED, VectorOp};

/// The vector register that no node has, and one that is free once the loop has ended.
const SCRATCH: Register = 15;
const SCRATCH_AT_END: Register = 14;
/// The mask register that takes the result of a comparison in AVX-512.
const COMPARED: Register = 1;

/// Orders of four items, each of which is numbered by two bits.
const REVERSED: u8 = 0b00_01_10_11;
const HALVES_SWAPPED: u8 = 0b01_00_11_10;
const NEIGHBOURS_SWAPPED: u8 = 0b10_11_00_01;

/// The way to round, with no exception for an inexact result.
const TOWARD_ZERO: u8 = 0b1011;

/// The truth table of `if a then b else c`.
const IF_THEN_ELSE: u8 = 0b1100_1010;

impl Writer<'_> {
    fn emit(&mut self, opcode: Opcode, target: Register, a: Register, b: Register) {
        self.out.vector(self.width, opcode, target, a, Operand::Register(b));
    }

    fn emit_with(&mut self, opcode: Opcode, [target, a, b]: [Register; 3], immediate: u8) {
        self.emit(opcode, target, a, b);
        self.out.immediate(immediate);
    }

    /// Like `emit`, but the lanes outside the mask are left alone, and their memory is not touched.
    fn emit_masked(&mut self, opcode: Opcode, [target, a]: [Register; 2], b: Operand, mask: Mask) {
        match mask {
            Mask::None => self.out.vector(self.width, opcode, target, a, b),
            _ => self.out.evex(opcode, target, a, b, mask),
        }
    }

    fn copy(&mut self, target: Register, source: Register) {
        self.emit(x86::VMOVDQU_LOAD, target, 0, source);
    }

    pub(super) fn update(&mut self, carried: Node, next: Node) {
        let [target, next] = self.registers([carried, next]);
        let mask = self.active_lanes(false);
        self.emit_masked(x86::VMOVDQU_LOAD, [target, 0], Operand::Register(next), mask);
    }

    /// The registers that hold these nodes, after loading those that have none of their own.
    pub(super) fn registers<const N: usize>(&mut self, nodes: [Node; N]) -> [Register; N] {
        std::array::from_fn(|position| {
            self.schedule.registers[nodes[position]].unwrap_or_else(|| {
                // Of three operands the first is a mask, which always has a register.
                let register = RELOADED[position % 2];
                self.compute_in(register, nodes[position]);
                register
            })
        })
    }

    pub(super) fn compute(&mut self, node: Node) {
        if let Some(target) = self.schedule.registers[node] {
            self.compute_in(target, node);
        }
    }

    fn compute_in(&mut self, target: Register, node: Node) {
        match self.kernel.nodes[node] {
            VectorOp::Constant(0) => self.emit(x86::VPXOR, target, target, target),
            VectorOp::Constant(number) => self.spread(x86::VPBROADCASTQ, target, number),
            VectorOp::LaneNumbers => self.spread(x86::VPMOVZXBQ, target, 0x0706_0504_0302_0100),
            VectorOp::Input(index) => {
                self.out.vector(self.width, x86::VPBROADCASTQ, target, 0, slot(index))
            }
            VectorOp::Carried(_) => {}
            VectorOp::Load(stream) => self.load(target, stream),
            VectorOp::Binary(op, a, b) => {
                let [a, b] = self.registers([a, b]);
                self.binary(op, target, a, b);
            }
            VectorOp::ShiftLeft(a, bits) => self.shift(x86::LEFT, target, a, bits),
            VectorOp::ShiftRight(a, bits) => self.shift(x86::RIGHT, target, a, bits),
            VectorOp::Truncate(a) => {
                let [a] = self.registers([a]);
                self.emit_with(x86::VROUNDPD, [target, 0, a], TOWARD_ZERO);
            }
            VectorOp::Select(mask, a, b) => {
                let operands = self.registers([mask, a, b]);
                self.select(target, operands);
            }
        }
    }

    /// Makes a vector from one word, which is kept after the code.
    fn spread(&mut self, opcode: Opcode, target: Register, word: i64) {
        self.out.vector(self.width, opcode, target, 0, Operand::Relative);
        self.constants.entry(word).or_default().push(self.out.code.len());
    }

    fn shift(&mut self, direction: u8, target: Register, a: Node, bits: u8) {
        let [a] = self.registers([a]);
        self.emit_with(x86::VPSHIFTQ, [direction, target, a], bits);
    }

    fn binary(&mut self, op: LaneOp, target: Register, a: Register, b: Register) {
        let opcode = match op {
            LaneOp::Add => x86::VPADDQ,
            LaneOp::Sub => x86::VPSUBQ,
            LaneOp::MulSigned => x86::VPMULDQ,
            LaneOp::MulUnsigned => x86::VPMULUDQ,
            LaneOp::And => x86::VPAND,
            LaneOp::Or => x86::VPOR,
            LaneOp::Xor => x86::VPXOR,
            LaneOp::FloatAdd => x86::VADDPD,
            LaneOp::FloatSub => x86::VSUBPD,
            LaneOp::FloatMul => x86::VMULPD,
            LaneOp::FloatDiv => x86::VDIVPD,
            LaneOp::Equal => return self.compare(x86::VPCMPEQQ, target, a, b),
            LaneOp::Greater => return self.compare(x86::VPCMPGTQ, target, a, b),
            LaneOp::Min if self.has_avx512() => x86::VPMINSQ,
            LaneOp::Max if self.has_avx512() => x86::VPMAXSQ,
            LaneOp::Min | LaneOp::Max => {
                self.compare(x86::VPCMPGTQ, SCRATCH, a, b);
                let [if_greater, otherwise] = if op == LaneOp::Max { [a, b] } else { [b, a] };
                return self.select(target, [SCRATCH, if_greater, otherwise]);
            }
        };
        self.emit(opcode, target, a, b);
    }

    fn compare(&mut self, opcode: Opcode, target: Register, a: Register, b: Register) {
        if self.has_avx512() {
            self.emit(opcode, COMPARED, a, b);
            self.emit(x86::VPMOVM2Q, target, 0, COMPARED);
        } else {
            self.emit(opcode, target, a, b);
        }
    }

    fn select(&mut self, target: Register, [mask, if_set, if_clear]: [Register; 3]) {
        if !self.has_avx512() {
            return self.emit_with(x86::VBLENDVPD, [target, if_clear, if_set], mask << 4);
        }
        // The instruction overwrites its first operand.
        let result = if target == mask { target } else { SCRATCH };
        if result != mask {
            self.copy(result, mask);
        }
        self.emit_with(x86::VPTERNLOGQ, [result, if_set, if_clear], IF_THEN_ELSE);
        if result != target {
            self.copy(target, result);
        }
    }

    pub(super) fn jump_if_common_bit(&mut self, nodes: [Node; 2]) -> usize {
        let [a, b] = self.registers(nodes);
        if self.has_avx512() {
            let mask = self.active_lanes(false);
            self.emit_masked(x86::VPTESTMQ, [COMPARED, a], Operand::Register(b), mask);
            self.out.on_masks(x86::KORTESTW, COMPARED, COMPARED);
        } else {
            self.emit(x86::VPTEST, a, 0, b);
        }
        self.out.jump(x86::JUMP_IF_NOT_ZERO)
    }

    fn load(&mut self, target: Register, index: usize) {
        let stream = &self.kernel.streams[index];
        let opcode = match stream.is_bytes {
            true if self.kernel.chunk == self.kernel.lanes => x86::VPMOVZXBQ,
            true if self.has_avx512() => x86::VMOVDQU8_LOAD,
            _ => x86::VMOVDQU_LOAD,
        };
        let mask = self.active_lanes(stream.is_descending).zeroing();
        self.emit_masked(opcode, [target, 0], self.address(index), mask);
        if stream.is_descending {
            self.reverse(target, target);
        }
    }

    pub(super) fn store(&mut self, index: usize, mut source: Register) {
        let stream = &self.kernel.streams[index];
        if stream.is_descending {
            self.reverse(SCRATCH, source);
            source = SCRATCH;
        }
        let is_by_bytes = stream.is_bytes && self.has_avx512();
        let opcode = if is_by_bytes { x86::VMOVDQU8_STORE } else { x86::VMOVDQU_STORE };
        let mask = self.active_lanes(stream.is_descending);
        self.emit_masked(opcode, [source, 0], self.address(index), mask);
    }

    fn reverse(&mut self, target: Register, source: Register) {
        self.emit_with(x86::VPERMQ, [target, 0, source], REVERSED);
        if self.has_avx512() {
            self.emit_with(x86::VSHUFI64X2, [target; 3], HALVES_SWAPPED);
        }
    }

    /// Combines the lanes of a register, half of them at a time.
    pub(super) fn reduce(&mut self, op: LaneOp, register: Register) {
        if self.has_avx512() {
            self.emit_with(x86::VSHUFI64X2, [SCRATCH_AT_END, register, register], HALVES_SWAPPED);
            self.binary(op, register, register, SCRATCH_AT_END);
        }
        for order in [HALVES_SWAPPED, NEIGHBOURS_SWAPPED] {
            self.emit_with(x86::VPERMQ, [SCRATCH_AT_END, 0, register], order);
            self.binary(op, register, register, SCRATCH_AT_END);
        }
    }
}
