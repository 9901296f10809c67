//! The machine code of a [kernel](crate::compiler::ir::kernel), for x86-64.
//!
//! Cranelift's vectors hold two words, which is too few to pay for the range tests. So kernels are
//! assembled here, with the four lanes of AVX2:
//!
//! ```text
//!         save registers; load the address of each stream; compute the invariant nodes
//! again:  compute the other nodes; go to `done` if the chunk might fail
//!         store; update the carried vectors; go to `again` if another chunk fits
//! done:   write the count and the reductions to the frame; restore registers
//! ```
//!
//! A kernel preserves every general register. Other generated code keeps nothing in vector registers.

mod x86;

use super::{machine, placement};
use crate::compiler::ir::kernel::{Kernel, LANES, LaneOp, MAX_STREAMS, Node, Schedule, VectorOp};
use crate::internal::InternalError;
use x86::{Assembler, Opcode, Operand, Register, Width};

const FRAME: Register = x86::RDI;
/// The iterations done so far, the same negated, and the most at which another chunk may start.
const DONE: Register = x86::RAX;
const MINUS_DONE: Register = x86::RDX;
const LAST_START: Register = x86::RCX;
const STREAMS: [Register; MAX_STREAMS] = [6, 8, 9, 10, 11, 3, 12, 13, 14, 15];

/// The vector register that no node has, and one that is free once the loop has ended.
const SCRATCH: Register = 15;
const SCRATCH_AT_END: Register = 14;

pub fn assemble(kernel: &Kernel) -> Result<machine::Function, InternalError> {
    let schedule =
        kernel.schedule().ok_or_else(|| InternalError::new("a kernel lacks registers"))?;
    let mut writer = Writer { kernel, schedule: &schedule, out: Assembler::default() };
    writer.prologue();
    let loop_start = writer.out.code.len();
    writer.main_loop();
    writer.epilogue();
    Ok(machine::Function {
        name: "aps_vector_loop".into(),
        site: None,
        code: writer.out.code,
        alignment: placement::LINE,
        lead: (loop_start as u32).wrapping_neg() % placement::LINE,
        frame_bytes: 8 * (3 + kernel.streams.len() as u32),
        relocations: Vec::new(),
        traps: Vec::new(),
        calls: Vec::new(),
        lines: Vec::new(),
        names: Vec::new(),
    })
}

struct Writer<'a> {
    kernel: &'a Kernel,
    schedule: &'a Schedule,
    out: Assembler,
}

fn slot(index: u32) -> Operand {
    plus(FRAME, 8 * index as i32)
}

fn plus(base: Register, offset: i32) -> Operand {
    Operand::Memory { base, index: None, offset }
}

impl Writer<'_> {
    fn prologue(&mut self) {
        self.out.push(x86::RBP);
        self.out.scalar(x86::MOV_LOAD, x86::RBP, Operand::Register(x86::RSP));
        self.used_registers().for_each(|register| self.out.push(register));
        self.schedule.invariant.iter().for_each(|&node| self.compute(node));
        for carried in &self.kernel.carried {
            self.copy(carried.node, carried.initial);
        }
        for counter in [DONE, MINUS_DONE] {
            self.out.scalar(x86::XOR, counter, Operand::Register(counter));
        }
        for (stream, register) in self.kernel.streams.iter().zip(STREAMS) {
            self.out.scalar(x86::MOV_LOAD, register, slot(stream.slot));
            // An address that stayed in the frame would keep its vector alive.
            self.out.scalar(x86::MOV_STORE, DONE, slot(stream.slot));
        }
        self.out.scalar(x86::MOV_LOAD, LAST_START, slot(0));
        self.out.scalar(x86::LEA, LAST_START, plus(LAST_START, -self.chunk()));
    }

    fn main_loop(&mut self) {
        let start = self.out.code.len();
        self.schedule.in_loop.iter().for_each(|&node| self.compute(node));
        let stop = self.kernel.stop.map(|nodes| self.jump_if_common_bit(nodes));
        for &(stream, node) in &self.kernel.stores {
            self.store(stream, self.register(node));
        }
        for carried in &self.kernel.carried {
            self.copy(carried.node, carried.next);
        }
        if self.kernel.streams.iter().any(|stream| stream.is_descending) {
            self.out.scalar(x86::LEA, MINUS_DONE, plus(MINUS_DONE, -self.chunk()));
        }
        self.out.scalar(x86::LEA, DONE, plus(DONE, self.chunk()));
        self.out.scalar(x86::CMP, DONE, Operand::Register(LAST_START));
        let again = self.out.jump(x86::JUMP_IF_NOT_ABOVE);
        self.out.aim(again, start);
        if let Some(stop) = stop {
            self.out.aim(stop, again);
        }
    }

    fn epilogue(&mut self) {
        self.out.scalar(x86::MOV_STORE, DONE, slot(0));
        for carried in &self.kernel.carried {
            if let Some((op, result)) = carried.result {
                let register = self.register(carried.node);
                self.reduce(op, register);
                self.out.vector(Width::Bits128, x86::VMOVQ_STORE, register, 0, slot(result));
            }
        }
        self.out.vzeroupper();
        self.used_registers().rev().for_each(|register| self.out.pop(register));
        self.out.pop(x86::RBP);
        self.out.ret();
    }

    fn used_registers(&self) -> impl DoubleEndedIterator<Item = Register> + use<> {
        [DONE, MINUS_DONE, LAST_START]
            .into_iter()
            .chain(STREAMS.into_iter().take(self.kernel.streams.len()))
    }

    fn chunk(&self) -> i32 {
        self.kernel.chunk as i32
    }

    fn register(&self, node: Node) -> Register {
        self.schedule.registers[node]
    }

    fn emit(&mut self, opcode: Opcode, target: Register, a: Register, b: Register) {
        self.out.vector(Width::Bits256, opcode, target, a, Operand::Register(b));
    }

    fn emit_with(&mut self, opcode: Opcode, [target, a, b]: [Register; 3], immediate: u8) {
        self.emit(opcode, target, a, b);
        self.out.immediate(immediate);
    }

    fn copy(&mut self, target: Node, source: Node) {
        self.emit(x86::VMOVDQU_LOAD, self.register(target), 0, self.register(source));
    }

    fn compute(&mut self, node: Node) {
        let target = self.register(node);
        match self.kernel.nodes[node] {
            VectorOp::Constant(0) => self.emit(x86::VPXOR, target, target, target),
            VectorOp::Constant(number) => self.spread(x86::VPBROADCASTQ, target, number),
            VectorOp::LaneNumbers => self.spread(x86::VPMOVZXBQ, target, 0x0302_0100),
            VectorOp::Input(index) => {
                self.out.vector(Width::Bits256, x86::VPBROADCASTQ, target, 0, slot(index))
            }
            VectorOp::Carried(_) => {}
            VectorOp::Load(stream) => self.load(target, stream),
            VectorOp::Binary(op, a, b) => {
                self.binary(op, target, self.register(a), self.register(b))
            }
            VectorOp::ShiftLeft(a, bits) => {
                self.emit_with(x86::VPSHIFTQ, [x86::LEFT, target, self.register(a)], bits)
            }
            VectorOp::ShiftRight(a, bits) => {
                self.emit_with(x86::VPSHIFTQ, [x86::RIGHT, target, self.register(a)], bits)
            }
            VectorOp::Select(mask, a, b) => {
                self.select(target, [mask, a, b].map(|node| self.register(node)))
            }
        }
    }

    /// Makes a vector from one word. This is only done before the loop, while `DONE` is free.
    fn spread(&mut self, opcode: Opcode, target: Register, word: i64) {
        self.out.load_constant(DONE, word);
        self.out.vector(Width::Bits128, x86::VMOVQ_LOAD, target, 0, Operand::Register(DONE));
        self.emit(opcode, target, 0, target);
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
            LaneOp::Equal => x86::VPCMPEQQ,
            LaneOp::Greater => x86::VPCMPGTQ,
            LaneOp::Min | LaneOp::Max => {
                self.emit(x86::VPCMPGTQ, SCRATCH, a, b);
                let [if_greater, otherwise] = if op == LaneOp::Max { [a, b] } else { [b, a] };
                return self.select(target, [SCRATCH, if_greater, otherwise]);
            }
        };
        self.emit(opcode, target, a, b);
    }

    fn select(&mut self, target: Register, [mask, if_set, if_clear]: [Register; 3]) {
        self.emit_with(x86::VBLENDVPD, [target, if_clear, if_set], mask << 4);
    }

    fn jump_if_common_bit(&mut self, nodes: [Node; 2]) -> usize {
        let [a, b] = nodes.map(|node| self.register(node));
        self.emit(x86::VPTEST, a, 0, b);
        self.out.jump(x86::JUMP_IF_NOT_ZERO)
    }

    /// The lowest address of the current chunk of a stream.
    fn address(&self, index: usize) -> Operand {
        let stream = &self.kernel.streams[index];
        let shift = if stream.is_bytes { 0 } else { 3 };
        let (counter, offset) = if stream.is_descending {
            (MINUS_DONE, (1 - self.chunk()) << shift)
        } else {
            (DONE, 0)
        };
        Operand::Memory { base: STREAMS[index], index: Some((counter, shift)), offset }
    }

    fn load(&mut self, target: Register, index: usize) {
        let stream = &self.kernel.streams[index];
        let widens = stream.is_bytes && self.kernel.chunk == LANES;
        let opcode = if widens { x86::VPMOVZXBQ } else { x86::VMOVDQU_LOAD };
        self.out.vector(Width::Bits256, opcode, target, 0, self.address(index));
        if stream.is_descending {
            self.reverse(target, target);
        }
    }

    fn store(&mut self, index: usize, mut source: Register) {
        if self.kernel.streams[index].is_descending {
            self.reverse(SCRATCH, source);
            source = SCRATCH;
        }
        self.out.vector(Width::Bits256, x86::VMOVDQU_STORE, source, 0, self.address(index));
    }

    fn reverse(&mut self, target: Register, source: Register) {
        self.emit_with(x86::VPERMQ, [target, 0, source], 0b00_01_10_11);
    }

    /// Combines the lanes of a register, half of them at a time.
    fn reduce(&mut self, op: LaneOp, register: Register) {
        for order in [0b01_00_11_10, 0b10_11_00_01] {
            self.emit_with(x86::VPERMQ, [SCRATCH_AT_END, 0, register], order);
            self.binary(op, register, register, SCRATCH_AT_END);
        }
    }
}
