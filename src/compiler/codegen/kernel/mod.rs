//! The machine code of a [kernel](crate::compiler::ir::kernel), for x86-64.
//!
//! Cranelift's vectors hold two words, which is too few to pay for the range tests. So kernels are
//! assembled here, with the four lanes of AVX2 or the eight of AVX-512:
//!
//! ```text
//!         save registers; load the address of each stream; compute the invariant nodes
//! again:  compute the other nodes; go to `done` if the chunk might fail
//!         store; update the carried vectors; go to `again` if another chunk fits
//!         with AVX-512, do the same once more, in only as many lanes as there are iterations left
//!         a fallback has the same lines, and a chunk that might fail goes to its first
//! done:   write the count and the reductions to the frame; restore registers
//! ```
//!
//! A kernel preserves every general register. Other generated code keeps nothing in vector registers.

mod operations;
mod x86;

use std::collections::BTreeMap;

use super::{machine, placement};
use crate::compiler::ir::kernel::{Kernel, MAX_STREAMS, Schedule};
use crate::internal::InternalError;
use x86::{Assembler, Mask, Operand, Register, Width};

const FRAME: Register = x86::RDI;
/// The iterations done so far, the same negated, and the most at which another chunk may start.
const DONE: Register = x86::RAX;
const MINUS_DONE: Register = x86::RDX;
const LAST_START: Register = x86::RCX;
const STREAMS: [Register; MAX_STREAMS] = [6, 8, 9, 10, 11, 3, 12, 13, 14, 15];

/// The mask registers that hold the lanes of a partial chunk, and the same in reverse order.
const FIRST_LANES: Register = 2;
const LAST_LANES: Register = 3;

pub fn assemble(kernel: &Kernel) -> Result<machine::Function, InternalError> {
    let width = if kernel.lanes == 8 { Width::Bits512 } else { Width::Bits256 };
    let (out, constants) = Default::default();
    let mut writer =
        Writer { kernel, schedule: schedule(kernel)?, width, is_partial: false, out, constants };
    writer.prologue();
    let loop_start = writer.out.code.len();
    let (mut stop, mut to_done) = writer.all_chunks();
    if let Some(fallback) = &kernel.fallback {
        to_done.push(writer.out.jump_always());
        writer.land(stop);
        (writer.kernel, writer.schedule) = (fallback, schedule(fallback)?);
        writer.compute_invariants();
        let more;
        (stop, more) = writer.all_chunks();
        to_done.extend(more);
    }
    writer.land(to_done.into_iter().chain(stop));
    writer.epilogue();
    writer.write_constants();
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

fn schedule(kernel: &Kernel) -> Result<Schedule, InternalError> {
    kernel.schedule().ok_or_else(|| InternalError::new("a kernel lacks registers"))
}

struct Writer<'a> {
    kernel: &'a Kernel,
    schedule: Schedule,
    width: Width,
    /// Whether the chunk being written is the last one, which leaves some lanes out.
    is_partial: bool,
    out: Assembler,
    /// Each word that the code loads, with the ends of the instructions that do.
    constants: BTreeMap<i64, Vec<usize>>,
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
        self.compute_invariants();
        for carried in &self.kernel.carried {
            self.update(carried.node, carried.initial);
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

    fn compute_invariants(&mut self) {
        self.schedule.invariant.clone().into_iter().for_each(|node| self.compute(node));
    }

    /// Gives the jump that stops at a whole chunk, and the others that end the work.
    fn all_chunks(&mut self) -> (Option<usize>, Vec<usize>) {
        let stop = self.main_loop();
        (stop, if self.has_avx512() { self.partial_chunk().collect() } else { Vec::new() })
    }

    /// Makes these jumps lead here.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        jumps.into_iter().for_each(|jump| self.out.aim(jump, self.out.code.len()));
    }

    /// Gives the jump that is taken if the chunk might fail.
    fn body(&mut self) -> Option<usize> {
        self.schedule.in_loop.clone().into_iter().for_each(|node| self.compute(node));
        let stop = self.kernel.stop.map(|nodes| self.jump_if_common_bit(nodes));
        for &(stream, node) in &self.kernel.stores {
            let [source] = self.registers([node]);
            self.store(stream, source);
        }
        for carried in &self.kernel.carried {
            self.update(carried.node, carried.next);
        }
        stop
    }

    fn main_loop(&mut self) -> Option<usize> {
        let start = self.out.code.len();
        let stop = self.body();
        if self.descends() {
            self.out.scalar(x86::LEA, MINUS_DONE, plus(MINUS_DONE, -self.chunk()));
        }
        self.out.scalar(x86::LEA, DONE, plus(DONE, self.chunk()));
        self.out.scalar(x86::CMP, DONE, Operand::Register(LAST_START));
        let again = self.out.jump(x86::JUMP_IF_NOT_ABOVE);
        self.out.aim(again, start);
        stop
    }

    /// Runs the iterations that do not fill a chunk. Gives the jumps that skip it or stop it.
    fn partial_chunk(&mut self) -> impl Iterator<Item = usize> + use<> {
        // A shift takes its count from RCX, and MINUS_DONE is easy to compute again.
        let (left, bits) = (LAST_START, MINUS_DONE);
        self.out.scalar(x86::MOV_LOAD, left, slot(0));
        self.out.scalar(x86::SUB, left, Operand::Register(DONE));
        let skip = self.out.jump(x86::JUMP_IF_ZERO);
        self.out.load_constant(bits, 1);
        self.out.scalar(x86::SHIFT_BY_RCX, x86::SHL, Operand::Register(bits));
        self.out.scalar(x86::LEA, bits, plus(bits, -1));
        self.out.on_masks(x86::KMOVQ, FIRST_LANES, bits);
        if self.descends() {
            self.out.load_constant(bits, 0xff00);
            self.out.scalar(x86::SHIFT_BY_RCX, x86::SHR, Operand::Register(bits));
            self.out.on_masks(x86::KMOVQ, LAST_LANES, bits);
            self.out.scalar(x86::XOR, MINUS_DONE, Operand::Register(MINUS_DONE));
            self.out.scalar(x86::SUB, MINUS_DONE, Operand::Register(DONE));
        }
        self.is_partial = true;
        let stop = self.body();
        self.is_partial = false;
        self.out.scalar(x86::MOV_LOAD, DONE, slot(0));
        stop.into_iter().chain([skip])
    }

    fn epilogue(&mut self) {
        self.out.scalar(x86::MOV_STORE, DONE, slot(0));
        for carried in &self.kernel.carried {
            if let Some((op, result)) = carried.result {
                let [register] = self.registers([carried.node]);
                self.reduce(op, register);
                self.out.vector(Width::Bits128, x86::VMOVQ_STORE, register, 0, slot(result));
            }
        }
        self.out.vzeroupper();
        self.used_registers().rev().for_each(|register| self.out.pop(register));
        self.out.pop(x86::RBP);
        self.out.ret();
    }

    fn write_constants(&mut self) {
        self.out.code.resize(self.out.code.len().next_multiple_of(size_of::<i64>()), 0);
        for (word, loads) in std::mem::take(&mut self.constants) {
            self.land(loads);
            self.out.code.extend(word.to_le_bytes());
        }
    }

    fn used_registers(&self) -> impl DoubleEndedIterator<Item = Register> + use<> {
        [DONE, MINUS_DONE, LAST_START]
            .into_iter()
            .chain(STREAMS.into_iter().take(self.kernel.streams.len()))
    }

    fn has_avx512(&self) -> bool {
        self.width == Width::Bits512
    }

    fn descends(&self) -> bool {
        self.kernel.streams.iter().any(|stream| stream.is_descending)
    }

    fn chunk(&self) -> i32 {
        self.kernel.chunk as i32
    }

    /// The lanes of the current chunk that stand for an iteration.
    fn active_lanes(&self, is_reversed: bool) -> Mask {
        match (self.is_partial, is_reversed) {
            (false, _) => Mask::None,
            (true, false) => Mask::Merge(FIRST_LANES),
            (true, true) => Mask::Merge(LAST_LANES),
        }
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
}
