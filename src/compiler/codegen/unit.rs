//! Compiling one function, and reading back what Cranelift made of it.

use std::collections::BTreeSet;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, SourceLoc, TrapCode, UserFuncName};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CompiledCode, Context, FinalizedRelocTarget};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{self, Relocation, Symbol};
use super::translate::Translator;
use super::writer::Clif;
use super::{calls, isa_for, overflow_jump, placement};
use crate::abi::Entry;
use crate::compiler::ir::debug::Named;
use crate::compiler::ir::{Function, FunctionId, MAIN, Module, Site, Value};
use crate::compiler::target::{Architecture, Target};
use crate::fault::Fault;
use crate::internal::InternalError;

/// The functions to compile, and what they all need to know.
pub struct Units<'m> {
    pub module: &'m Module,
    pub target: Target,
    pub all: Vec<Unit>,
    indices: SecondaryMap<FunctionId, usize>,
    isa: OwnedTargetIsa,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Function(FunctionId),
    /// An entry to the runtime that preserves every register.
    SlowPath(Entry),
}

impl<'m> Units<'m> {
    pub fn new(module: &'m Module, target: Target, verify: bool) -> Result<Self, InternalError> {
        let mut all = BTreeSet::new();
        for id in module.callees_first() {
            let function = &module.functions[id];
            let slow_paths = function.instructions().filter_map(|v| calls::slow_path(function, v));
            all.extend(slow_paths.map(Unit::SlowPath).chain([Unit::Function(id)]));
        }
        let mut indices = SecondaryMap::new();
        for (index, &unit) in all.iter().enumerate() {
            if let Unit::Function(id) = unit {
                indices[id] = index;
            }
        }
        let isa = isa_for(target, module.cpu, "backtracking", verify)?;
        Ok(Self { module, target, all: Vec::from_iter(all), indices, isa })
    }

    pub fn index(&self, unit: Unit) -> usize {
        match unit {
            Unit::Function(id) => self.indices[id],
            Unit::SlowPath(_) => self.all.partition_point(|&other| other < unit),
        }
    }

    pub fn size(&self, index: usize) -> usize {
        match self.all[index] {
            Unit::Function(id) => self.module.functions[id].size(),
            Unit::SlowPath(_) => 10,
        }
    }

    fn name(&self, index: usize) -> String {
        match self.all[index] {
            Unit::Function(id) => self.module.functions[id].name.clone(),
            Unit::SlowPath(entry) => format!("{}_slow_path", entry.symbol()),
        }
    }
}

/// One thread's compiler, which reuses its memory from one function to the next.
pub struct Worker<'u> {
    units: &'u Units<'u>,
    context: Context,
    scratch: FunctionBuilderContext,
}

impl<'u> Worker<'u> {
    pub fn new(units: &'u Units<'u>) -> Self {
        Self { units, context: Context::new(), scratch: FunctionBuilderContext::new() }
    }

    pub fn compile(&mut self, index: usize) -> Result<machine::Function, InternalError> {
        let overflow_jumps = self.units.target.architecture() == Architecture::X86_64;
        if let Some(function) = self.try_compile(index, overflow_jumps)? {
            return Ok(function);
        }
        self.try_compile(index, false)?
            .ok_or_else(|| InternalError::new("an overflow check is lost"))
    }

    /// Returns `None` if the overflow jumps cannot all be found again in the code.
    fn try_compile(
        &mut self,
        index: usize,
        overflow_jumps: bool,
    ) -> Result<Option<machine::Function>, InternalError> {
        let units = self.units;
        let symbols = self.translate(index, overflow_jumps);
        let source = match units.all[index] {
            Unit::Function(id) => Some(&units.module.functions[id]),
            Unit::SlowPath(_) => None,
        };
        let name = units.name(index);
        let compiled = self.context.compile(&*units.isa, &mut ControlPlane::default());
        let compiled =
            compiled.map_err(|e| InternalError::new(format!("in `{name}`: {:?}", e.inner)))?;
        let mut code = compiled.code_buffer().to_vec();
        if !overflow_jump::rewrite(&mut code, compiled.buffer.traps()) {
            return Ok(None);
        }
        let ranges =
            compiled.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let lines: Vec<_> =
            ranges.map(|range| (range.start, Site::from_u32(range.loc.bits()))).collect();
        Ok(Some(machine::Function {
            name,
            site: source.map(|function| function.site),
            code,
            alignment: placement::LINE,
            lead: placement::lead(&compiled.bb_starts, &compiled.bb_edges),
            frame_bytes: compiled.buffer.frame_layout().map_or(0, |frame| frame.frame_to_fp_offset),
            relocations: relocations(compiled, &symbols)?,
            traps: traps(compiled)?,
            calls: source
                .map_or(Vec::new(), |source| reported_calls(compiled, units.module, source)),
            lines,
            names: match units.all[index] {
                Unit::Function(id) => names(compiled, &units.module.names[id]),
                Unit::SlowPath(_) => Vec::new(),
            },
        }))
    }

    pub fn clif(&mut self, index: usize) -> String {
        self.translate(index, false);
        format!("; {}\n{}", self.units.name(index), self.context.func.display())
    }

    /// Fills the context with Cranelift IR, and returns the symbols that it refers to.
    fn translate(&mut self, index: usize, overflow_jumps: bool) -> Vec<Symbol> {
        let units = self.units;
        self.context.clear();
        // Cranelift keeps locations relative to a base, and would take the one just below it for none.
        self.context.func.params.ensure_base_srcloc(SourceLoc::new(0));
        self.context.func.name = UserFuncName::user(0, index as u32);
        let builder = FunctionBuilder::new(&mut self.context.func, &mut self.scratch);
        let mut clif = Clif::new(units, builder, overflow_jumps);
        match units.all[index] {
            Unit::Function(id) => {
                Translator::new(&mut clif, &units.module.functions[id]).function(id == MAIN)
            }
            Unit::SlowPath(entry) => clif.slow_path_function(entry),
        }
        clif.builder.seal_all_blocks();
        clif.builder.finalize(units.isa.frontend_config());
        clif.symbols
    }
}

pub fn trap_code(fault: Fault) -> TrapCode {
    TrapCode::unwrap_user(fault as u8)
}

fn fault(code: TrapCode) -> Option<Fault> {
    let named = Fault::ALL.into_iter().find(|&fault| trap_code(fault) == code);
    named.or(overflow_jump::is_ours(code).then_some(Fault::Overflow))
}

fn traps(compiled: &CompiledCode) -> Result<Vec<(u32, Fault, Site)>, InternalError> {
    let ours =
        compiled.buffer.traps().iter().filter_map(|trap| Some((trap.offset, fault(trap.code)?)));
    let located = ours.map(|(offset, fault)| Some((offset, fault, site_at(compiled, offset)?)));
    located
        .collect::<Option<_>>()
        .ok_or_else(|| InternalError::new("a check has lost its position"))
}

/// The return address and the site of each call that a run-time error lists. A call to a piece of
/// a function is not in the source, so it only stands for the call that it was inlined into.
fn reported_calls(compiled: &CompiledCode, module: &Module, source: &Function) -> Vec<(u32, Site)> {
    if !module.reports_calls {
        return Vec::new();
    }
    let calls_piece = |call: &Value| {
        source[*call].op.direct_callee().is_some_and(|callee| module.functions[callee].is_piece)
    };
    let hidden: FxHashSet<Site> =
        source.instructions().filter(calls_piece).map(|call| source[call].site).collect();
    let calls = compiled.buffer.call_sites().filter_map(|call| {
        let site = site_at(compiled, call.ret_addr - 1)?;
        let site = if hidden.contains(&site) { module.sites[site].inlined_at? } else { site };
        Some((call.ret_addr, site))
    });
    calls.collect()
}

/// A frame cell is found again by the key of its slot, which is the number of its instruction.
fn names(compiled: &CompiledCode, names: &[Named<Value>]) -> Vec<Named<i32>> {
    let frame = compiled.buffer.frame_layout().filter(|_| !names.is_empty());
    let Some(frame) = frame else { return Vec::new() };
    let slots = frame.stackslots.values().filter_map(|slot| {
        Some((slot.key?.bits(), slot.offset as i32 - frame.frame_to_fp_offset as i32))
    });
    let offsets: FxHashMap<u64, i32> = slots.collect();
    let offset = |cell: Value| offsets.get(&cell.as_u32().into()).copied();
    names.iter().filter_map(|named| named.with_cell(offset)).collect()
}

fn site_at(compiled: &CompiledCode, offset: u32) -> Option<Site> {
    let ranges = compiled.buffer.get_srclocs_sorted();
    let range = ranges.get(ranges.partition_point(|range| range.end <= offset))?;
    (range.start <= offset && !range.loc.is_default()).then(|| Site::from_u32(range.loc.bits()))
}

fn relocations(
    compiled: &CompiledCode,
    symbols: &[Symbol],
) -> Result<Vec<Relocation>, InternalError> {
    let relocations = compiled.buffer.relocs().iter().map(|relocation| {
        let target = match &relocation.target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                symbols[name.as_u32() as usize]
            }
            FinalizedRelocTarget::Func(offset) => Symbol::Local(*offset),
            other => return Err(InternalError::new(format!("the runtime lacks {other:?}"))),
        };
        Ok(Relocation {
            offset: relocation.offset,
            kind: relocation.kind,
            target,
            addend: relocation.addend,
        })
    });
    relocations.collect()
}
