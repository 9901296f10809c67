//! `--emit asm`: the machine code as text, under the source lines that it comes from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::iter;

use super::disassemble::{Disassembler, Instruction};
use crate::abi::{self, WORD};
use crate::compiler::codegen::machine::{Function, Program, Symbol};
use crate::compiler::ir::Site;
use crate::compiler::target::Target;
use crate::internal::InternalError;
use crate::text::source::{Position, Source};

/// A longer source line is cut, since it may be quoted many times.
const MAX_QUOTED_CHARACTERS: usize = 100;

/// The number of the label at each offset that a jump goes to.
type Labels = BTreeMap<u32, usize>;

pub fn listing(
    program: &Program,
    source: &Source,
    target: Target,
) -> Result<String, InternalError> {
    let disassembler = Disassembler::new(target.architecture())?;
    let text = format!("; {} for {}\n", source.name().escape_debug(), target.triple());
    let mut writer = ListingWriter { program, source, names: unique_names(program), text };
    for (index, function) in program.functions.iter().enumerate() {
        writeln!(writer.text, "\n{}:", writer.names[index])?;
        writer.function(function, &disassembler.instructions(function)?)?;
    }
    Ok(writer.text)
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

struct ListingWriter<'p> {
    program: &'p Program,
    source: &'p Source,
    names: Vec<String>,
    text: String,
}

impl ListingWriter<'_> {
    fn function(&mut self, function: &Function, instructions: &[Instruction]) -> fmt::Result {
        let jumps = instructions.iter().filter(|instruction| instruction.symbol.is_none());
        let destinations: BTreeSet<_> = jumps.filter_map(|jump| jump.destination).collect();
        let labels: Labels = destinations.into_iter().zip(1..).collect();
        let definition = function.site.map(|site| (0, site));
        let mut lines = definition.iter().chain(&function.lines).peekable();
        let mut quoted = None;
        for instruction in instructions {
            if let Some(label) = labels.get(&instruction.offset) {
                writeln!(self.text, ".L{label}:")?;
            }
            let reached = iter::from_fn(|| lines.next_if(|line| line.0 <= instruction.offset));
            if let Some(&(_, site)) = reached.last() {
                let line = self.position(site).line;
                if quoted.replace(line) != Some(line) {
                    self.quote(line)?;
                }
            }
            let text = self.instruction(function, instruction, &labels);
            writeln!(self.text, "    {}", text.trim_end())?;
        }
        self.constants(function, instructions.last().map_or(0, |last| last.end))
    }

    fn quote(&mut self, line: u32) -> fmt::Result {
        let characters = self.source.slice(self.source.line(line)).chars();
        let shown = characters.take(MAX_QUOTED_CHARACTERS);
        let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        writeln!(self.text, "  ; {line}: {}", shown.trim())
    }

    fn instruction(
        &self,
        function: &Function,
        instruction: &Instruction,
        labels: &Labels,
    ) -> String {
        let Instruction { offset, mnemonic, operands, symbol, destination, .. } = instruction;
        if let Ok(index) = function.traps.binary_search_by_key(offset, |trap| trap.0) {
            let (_, fault, site) = function.traps[index];
            let Position { line, column } = self.position(site);
            return commented("trap", &format!("{} at {line}:{column}", fault.kind()));
        }
        let name = symbol.and_then(|symbol| self.name(symbol));
        let label = || labels.get(&(*destination)?).map(|label| format!(".L{label}"));
        match (name.or_else(label), destination) {
            (Some(place), Some(_)) => {
                let others = operands.rfind(' ').map_or("", |last| &operands[..=last]);
                format!("{mnemonic:<7} {others}{place}")
            }
            (Some(name), None) => commented(&format!("{mnemonic:<7} {operands}"), &name),
            (None, _) => format!("{mnemonic:<7} {operands}"),
        }
    }

    fn constants(&mut self, function: &Function, code_end: u32) -> fmt::Result {
        let start = code_end.next_multiple_of(WORD as u32) as usize;
        let (words, _) = function.code.get(start..).unwrap_or_default().as_chunks();
        let mut constants = words.iter().map(|&word| u64::from_le_bytes(word));
        constants.try_for_each(|word| writeln!(self.text, "    .quad   {word:#x}"))
    }

    fn name(&self, symbol: Symbol) -> Option<String> {
        match symbol {
            Symbol::Function(index) => Some(self.names[index].clone()),
            Symbol::Closure(index) => Some(format!("the closure of {}", self.names[index])),
            Symbol::Integer(_) => Some("a large literal".into()),
            Symbol::Runtime(entry) => Some(entry.symbol().into()),
            Symbol::Data => Some(abi::DATA_SYMBOL.into()),
            Symbol::Local(_) => None,
        }
    }

    fn position(&self, site: Site) -> Position {
        self.source.position(self.program.sites[site].offset)
    }
}

fn commented(instruction: &str, comment: &str) -> String {
    format!("{instruction:<39} ; {comment}")
}
