//! The compiler, stage after stage.

mod codegen;
mod emit;
mod ir;
mod link;
mod lower;
mod opt;
#[path = "../../runtime/tables.rs"]
mod tables;
pub mod target;

use std::collections::BTreeMap;

use clap::ValueEnum;

use crate::compiler::target::Target;
use crate::front::Program;
use crate::front::aps::format;
use crate::front::fun;
use crate::internal::InternalError;
use crate::settings::Settings;
use crate::text::source::Source;

/// How to compile a program.
#[derive(Clone, Debug)]
pub struct Options {
    pub settings: Settings,
    pub target: Target,
    pub optimise: bool,
    /// To write debugging information, the folder that the source's name is relative to.
    pub debug_folder: Option<String>,
    /// Whether the executable collects at every allocation.
    pub stress_collector: bool,
    /// Whether to check the IR after every pass, and have Cranelift check its own.
    pub verify: bool,
    /// Where to stop; `None` for an executable.
    pub emit: Option<Emit>,
}

impl Options {
    /// Those that make an optimised executable.
    pub fn new(settings: Settings, target: Target) -> Self {
        Self {
            settings,
            target,
            optimise: true,
            debug_folder: None,
            stress_collector: false,
            verify: false,
            emit: None,
        }
    }
}

/// A stage of the compiler that can be written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The syntax tree
    Ast,
    /// apsc's own SSA form
    Ir,
    /// Cranelift's SSA form
    Clif,
    /// The machine code, as a listing
    Asm,
    /// The ELF object, before it is linked with the runtime
    Obj,
}

pub struct Output {
    pub bytes: Vec<u8>,
    /// For every pass of the optimiser, whether it changed the program.
    pub passes: BTreeMap<&'static str, bool>,
}

pub fn compile(
    source: &Source,
    program: &Program,
    options: &Options,
) -> Result<Output, InternalError> {
    let mut passes = opt::pass_names().map(|name| (name, false)).collect();
    let bytes = match (options.emit, program) {
        (Some(Emit::Ast), Program::Aps { syntax, .. }) => format::tree(syntax).into_bytes(),
        (Some(Emit::Ast), Program::Fun(term)) => fun::format::tree(term).into_bytes(),
        _ => back_end(source, middle_end(program, options, &mut passes)?, options)?,
    };
    Ok(Output { bytes, passes })
}

fn middle_end(
    program: &Program,
    options: &Options,
    passes: &mut BTreeMap<&'static str, bool>,
) -> Result<ir::Module, InternalError> {
    // A debugger must find each line and each call where the source has it.
    let debug = options.debug_folder.is_some();
    let lowering = lower::Options { integers: options.settings.integers, in_memory: debug };
    let mut module = match program {
        Program::Aps { typed, .. } => lower::aps::lower(typed, lowering),
        Program::Fun(term) => lower::fun::lower(term, options.settings.semantics, lowering),
    };
    if options.verify {
        module.functions.values().try_for_each(|function| ir::verify(&module, function))?;
    }
    if options.optimise && !debug {
        opt::optimise(&mut module, &mut |step| {
            passes.entry(step.pass).and_modify(|fired| *fired |= step.changed);
            if !(options.verify && step.changed) {
                return Ok(());
            }
            let verdict = ir::verify(step.module, step.function);
            verdict.map_err(|problem| {
                InternalError::new(format!("after {} on {}, {problem}", step.pass, step.id))
            })
        })?;
        // This is cheap, and turns many a pass's mistake from wrong code into an error.
        for id in module.callees_first() {
            ir::verify(&module, &module.functions[id])?;
        }
    }
    Ok(module)
}

fn back_end(
    source: &Source,
    module: ir::Module,
    options: &Options,
) -> Result<Vec<u8>, InternalError> {
    let target = options.target;
    let machine_code = |module| codegen::compile(module, target, options.verify);
    match options.emit {
        Some(Emit::Ast | Emit::Ir) => Ok(module.to_string().into_bytes()),
        Some(Emit::Clif) => Ok(codegen::clif(&module, target)?.into_bytes()),
        Some(Emit::Asm) => Ok(emit::listing(&machine_code(module)?, source, target)?.into_bytes()),
        Some(Emit::Obj) => emit::object(&machine_code(module)?, source, options),
        None => link::executable(&emit::object(&machine_code(module)?, source, options)?, target),
    }
}
