//! Reads the instructions of a function back from its bytes, with Capstone.

use capstone::Capstone;
use capstone::arch::{self, BuildsCapstone};

use crate::compiler::codegen::machine::{Function, Symbol};
use crate::compiler::target::Architecture;
use crate::internal::InternalError;

pub struct Instruction {
    pub offset: u32,
    pub end: u32,
    pub mnemonic: String,
    pub operands: String,
    /// What the linker will make it refer to.
    pub symbol: Option<Symbol>,
    /// For a direct jump or call, the offset that it goes to until it is linked.
    pub destination: Option<u32>,
}

impl Instruction {
    /// Whether it is a return or an unconditional jump.
    pub fn never_falls_through(&self) -> bool {
        matches!(&*self.mnemonic, "ret" | "jmp" | "b" | "br" | "j" | "jr")
    }
}

pub struct Disassembler {
    architecture: Architecture,
    capstone: Capstone,
}

impl Disassembler {
    pub fn new(architecture: Architecture) -> Result<Self, InternalError> {
        let builder = Capstone::new();
        let mut capstone = match architecture {
            Architecture::X86_64 => builder.x86().mode(arch::x86::ArchMode::Mode64).build(),
            Architecture::Aarch64 => builder.arm64().mode(arch::arm64::ArchMode::Arm).build(),
            Architecture::Riscv64 => builder.riscv().mode(arch::riscv::ArchMode::RiscV64).build(),
        }?;
        // Constants may sit among the instructions.
        capstone.set_skipdata(true)?;
        Ok(Self { architecture, capstone })
    }

    /// The constants that follow the last instruction are left out.
    pub fn instructions(&self, function: &Function) -> Result<Vec<Instruction>, InternalError> {
        let last_trap = function.traps.last().map(|trap| trap.0);
        let mut furthest = last_trap.max(function.lines.last().map(|line| line.0));
        let mut relocations = function.relocations.iter().peekable();
        let mut instructions = Vec::new();
        for decoded in self.capstone.disasm_all(&function.code, 0)?.iter() {
            let offset = decoded.address() as u32;
            let end = offset + decoded.len() as u32;
            let mnemonic = decoded.mnemonic().unwrap_or_default().to_owned();
            let operands = decoded.op_str().unwrap_or_default().to_owned();
            let relocation = std::iter::from_fn(|| relocations.next_if(|r| r.offset < end)).last();
            let symbol = relocation.map(|relocation| relocation.target);
            let destination = self.destination(offset, &mnemonic, &operands);
            furthest = furthest.max(destination.filter(|_| symbol.is_none()));
            let instruction = Instruction { offset, end, mnemonic, operands, symbol, destination };
            let stops = instruction.never_falls_through() || last_trap == Some(offset);
            instructions.push(instruction);
            if stops && furthest < Some(end) {
                break;
            }
        }
        Ok(instructions)
    }

    fn destination(&self, offset: u32, mnemonic: &str, operands: &str) -> Option<u32> {
        let (is_jump, origin) = match self.architecture {
            Architecture::X86_64 => (mnemonic.starts_with('j') || mnemonic == "call", 0),
            Architecture::Aarch64 => {
                let tests_a_register = matches!(mnemonic, "cbz" | "cbnz" | "tbz" | "tbnz");
                (
                    tests_a_register
                        || mnemonic.starts_with("b.")
                        || matches!(mnemonic, "b" | "bl"),
                    0,
                )
            }
            Architecture::Riscv64 => (mnemonic.starts_with('b') || mnemonic == "j", offset),
        };
        let last = operands.rsplit([' ', '#']).next().filter(|_| is_jump)?;
        origin.checked_add_signed(parse_number(last)?)
    }
}

/// Reads a number as Capstone writes it.
pub fn parse_number(text: &str) -> Option<i32> {
    let radix = if text.contains("0x") { 16 } else { 10 };
    i32::from_str_radix(&text.replace("0x", ""), radix).ok()
}
