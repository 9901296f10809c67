//! `--emit asm`: the machine code as text, under the source lines that it comes from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use capstone::arch::{self, BuildsCapstone, BuildsCapstoneExtraMode};
use capstone::{Capstone, Insn};

use crate::codegen::machine::{Function, Program, Symbol};
use crate::internal::InternalError;
use crate::ir::Site;
use crate::source::Source;
use crate::target::Target;

/// A longer source line is cut, since it may be quoted many times.
const MOST_QUOTED_CHARACTERS: usize = 100;

pub fn listing(
    program: &Program,
    source: &Source,
    target: Target,
) -> Result<String, InternalError> {
    let disassembler = disassembler(target)?;
    let mut lister =
        Lister { program, source, target, names: unique_names(program), text: String::new() };
    writeln!(lister.text, "; {} for {}", source.name().escape_debug(), target.triple())?;
    for (index, function) in program.functions.iter().enumerate() {
        writeln!(lister.text, "\n{}:", lister.names[index])?;
        lister.function(function, &disassembler.disasm_all(&function.code, 0)?)?;
    }
    Ok(lister.text)
}

pub fn disassembler(target: Target) -> Result<Capstone, capstone::Error> {
    let builder = Capstone::new();
    let mut disassembler = match target {
        Target::X86_64 => builder.x86().mode(arch::x86::ArchMode::Mode64).build(),
        Target::Aarch64 => builder.arm64().mode(arch::arm64::ArchMode::Arm).build(),
        Target::Riscv64 => {
            let compressed = [arch::riscv::ArchExtraMode::RiscVC].into_iter();
            builder.riscv().mode(arch::riscv::ArchMode::RiscV64).extra_mode(compressed).build()
        }
    }?;
    // Constants may sit among the instructions.
    disassembler.set_skipdata(true)?;
    Ok(disassembler)
}

/// The second function named `f` is listed as `f.2`.
fn unique_names(program: &Program) -> Vec<String> {
    let mut counts = BTreeMap::new();
    let names = program.functions.iter().map(|function| {
        match *counts.entry(&function.name).and_modify(|count| *count += 1).or_insert(1) {
            1 => function.name.clone(),
            count => format!("{}.{count}", function.name),
        }
    });
    names.collect()
}

struct Lister<'p> {
    program: &'p Program,
    source: &'p Source,
    target: Target,
    names: Vec<String>,
    text: String,
}

impl Lister<'_> {
    fn function(&mut self, function: &Function, instructions: &[Insn]) -> std::fmt::Result {
        let jumps =
            instructions.iter().filter(|instruction| symbol(function, instruction).is_none());
        let targets: BTreeSet<_> = jumps.filter_map(|jump| self.destination(jump)).collect();
        let labels: BTreeMap<_, _> = targets.into_iter().zip(1..).collect();
        let mut lines = function.lines.iter().peekable();
        let mut quoted = None;
        for instruction in instructions {
            let offset = instruction.address();
            if let Some(label) = labels.get(&offset) {
                writeln!(self.text, ".L{label}:")?;
            }
            let reached = std::iter::from_fn(|| lines.next_if(|line| u64::from(line.0) <= offset));
            if let Some(&(_, site)) = reached.last() {
                let line = self.source.position(self.program.sites[site].offset).line;
                if quoted.replace(line) != Some(line) {
                    self.quote(line)?;
                }
            }
            let text = self.instruction(function, instruction, &labels);
            writeln!(self.text, "    {}", text.trim_end())?;
        }
        Ok(())
    }

    fn quote(&mut self, line: u32) -> std::fmt::Result {
        let characters = self.source.slice(self.source.line(line)).chars();
        let shown = characters.take(MOST_QUOTED_CHARACTERS);
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        writeln!(self.text, "  ; {line}: {}", shown.trim())
    }

    fn instruction(
        &self,
        function: &Function,
        instruction: &Insn,
        labels: &BTreeMap<u64, u32>,
    ) -> String {
        let mnemonic = instruction.mnemonic().unwrap_or_default();
        let operands = instruction.op_str().unwrap_or_default();
        let plain = format!("{mnemonic:<7} {operands}");
        let going_to = |place: &str| {
            let others = operands.rsplit_once(' ').map(|(others, _)| format!("{others} "));
            format!("{mnemonic:<7} {}{place}", others.unwrap_or_default())
        };
        let offset = instruction.address() as u32;
        if let Ok(index) = function.traps.binary_search_by_key(&offset, |trap| trap.0) {
            let (_, fault, site) = function.traps[index];
            return format!("{:<39} ; {} at {}", "trap", fault.kind(), self.position(site));
        }
        let name = symbol(function, instruction).and_then(|symbol| self.name(symbol));
        match (name, self.destination(instruction)) {
            (Some(name), Some(_)) => going_to(&name),
            (Some(name), None) => format!("{plain:<39} ; {name}"),
            (None, destination) => match destination.and_then(|offset| labels.get(&offset)) {
                Some(label) => going_to(&format!(".L{label}")),
                None => plain,
            },
        }
    }

    /// Where a direct jump or call goes, as an offset in its function.
    fn destination(&self, instruction: &Insn) -> Option<u64> {
        let mnemonic = instruction.mnemonic()?;
        let is_jump = match self.target {
            Target::X86_64 => mnemonic.starts_with('j') || mnemonic == "call",
            Target::Aarch64 => {
                mnemonic.starts_with("b.")
                    || matches!(mnemonic, "b" | "bl" | "cbz" | "cbnz" | "tbz" | "tbnz")
            }
            Target::Riscv64 => mnemonic.starts_with('b') || matches!(mnemonic, "j" | "jal"),
        };
        let operand = instruction.op_str().filter(|_| is_jump)?.rsplit([' ', '#']).next()?;
        let number = if operand.contains("0x") {
            i64::from_str_radix(&operand.replace("0x", ""), 16)
        } else {
            operand.parse()
        };
        let origin = if self.target == Target::Riscv64 { instruction.address() } else { 0 };
        origin.checked_add_signed(number.ok()?)
    }

    fn name(&self, symbol: Symbol) -> Option<String> {
        match symbol {
            Symbol::Function(index) => Some(self.names[index].clone()),
            Symbol::Closure(index) => Some(format!("the closure of {}", self.names[index])),
            Symbol::Integer(_) => Some("a large literal".into()),
            Symbol::Runtime(entry) => Some(entry.symbol().into()),
            Symbol::Local(_) => None,
        }
    }

    fn position(&self, site: Site) -> String {
        let position = self.source.position(self.program.sites[site].offset);
        format!("{}:{}", position.line, position.column)
    }
}

/// What the linker will make an instruction refer to.
fn symbol(function: &Function, instruction: &Insn) -> Option<Symbol> {
    let (start, relocations) = (instruction.address() as u32, &function.relocations);
    let next =
        relocations.get(relocations.partition_point(|relocation| relocation.offset < start))?;
    (next.offset < start + instruction.len() as u32).then_some(next.target)
}
