//! How a debugger finds a function's caller, at each of its instructions.
//!
//! In a body, the frame pointer leads to the caller's and to the return address. Cranelift does not
//! describe its epilogues, which a debugger steps through, so we read the instructions to find
//! where each frame is created and destroyed.

use gimli::write::{
    CallFrameInstruction, CommonInformationEntry, FrameDescriptionEntry, FrameTable,
};
use gimli::{AArch64, Encoding, Register, RiscV, X86_64};

use super::{ENCODING, address_of};
use crate::compiler::codegen::machine::Program;
use crate::compiler::emit::disassemble::{Disassembler, Instruction, parse_number};
use crate::compiler::target::Architecture;
use crate::internal::InternalError;

/// The size of the saved frame pointer and return address.
const FRAME_RECORD: i32 = 16;

pub fn table(program: &Program, architecture: Architecture) -> Result<FrameTable, InternalError> {
    let (registers, disassembler) = (Registers::of(architecture), Disassembler::new(architecture)?);
    let mut table = FrameTable::default();
    let encoding = Encoding { version: 1, ..ENCODING };
    let cie = table.add_cie(CommonInformationEntry::new(encoding, 1, -8, registers.return_address));
    for (index, function) in program.functions.iter().enumerate() {
        let mut entry = FrameDescriptionEntry::new(address_of(index), function.code.len() as u32);
        let mut describe = |offset, state| {
            registers.rules(state).into_iter().for_each(|rule| entry.add_instruction(offset, rule));
        };
        let mut state = State::Frameless(registers.pushed_by_call);
        describe(0, state);
        for instruction in disassembler.instructions(function)? {
            let next = state.after(&instruction);
            if std::mem::replace(&mut state, next) != next {
                describe(instruction.end, state);
            }
        }
        table.add_fde(cie, entry);
    }
    Ok(table)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Framed,
    /// The frame pointer is the caller's, and the caller's stack starts this far above ours.
    Frameless(i32),
}

impl State {
    /// No two processors spell these instructions alike, so one list serves them all.
    fn after(self, instruction: &Instruction) -> Self {
        let operands = &*instruction.operands;
        let between = |start, end| parse_number(operands.strip_prefix(start)?.strip_suffix(end)?);
        match (self, &*instruction.mnemonic, operands) {
            (_, "mov" | "mv", "rbp, rsp" | "x29, sp" | "s0, sp") => Self::Framed,
            // What follows is reached by a jump from the body.
            _ if instruction.never_falls_through() => Self::Framed,
            (_, "pop", "rbp") => Self::Frameless(FRAME_RECORD / 2),
            (_, "ldp", "x29, x30, [sp], #0x10") => Self::Frameless(0),
            (_, "ld", _) => {
                between("s0, ", "(sp)").map_or(self, |at| Self::Frameless(at + FRAME_RECORD))
            }
            (Self::Frameless(above), "push", "rbp") => Self::Frameless(above + FRAME_RECORD / 2),
            (Self::Frameless(above), "stp", "x29, x30, [sp, #-0x10]!") => {
                Self::Frameless(above + FRAME_RECORD)
            }
            (Self::Frameless(above), "addi", _) => {
                Self::Frameless(above - between("sp, sp, ", "").unwrap_or(0))
            }
            _ => self,
        }
    }
}

pub struct Registers {
    stack_pointer: Register,
    pub frame_pointer: Register,
    return_address: Register,
    /// How many bytes a call puts on the stack.
    pushed_by_call: i32,
}

impl Registers {
    pub fn of(architecture: Architecture) -> Self {
        let (stack_pointer, frame_pointer, return_address, pushed_by_call) = match architecture {
            Architecture::X86_64 => (X86_64::RSP, X86_64::RBP, X86_64::RA, FRAME_RECORD / 2),
            Architecture::Aarch64 => (AArch64::SP, AArch64::X29, AArch64::X30, 0),
            Architecture::Riscv64 => (RiscV::SP, RiscV::S0, RiscV::RA, 0),
        };
        Self { stack_pointer, frame_pointer, return_address, pushed_by_call }
    }

    fn rules(&self, state: State) -> [CallFrameInstruction; 3] {
        use CallFrameInstruction::{Cfa, Offset, SameValue};
        let saved_return = Offset(self.return_address, -FRAME_RECORD / 2);
        match state {
            State::Framed => [
                Cfa(self.frame_pointer, FRAME_RECORD),
                Offset(self.frame_pointer, -FRAME_RECORD),
                saved_return,
            ],
            State::Frameless(above) => [
                Cfa(self.stack_pointer, above),
                SameValue(self.frame_pointer),
                if self.pushed_by_call > 0 { saved_return } else { SameValue(self.return_address) },
            ],
        }
    }
}
