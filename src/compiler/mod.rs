//! The compiler's pipeline, from a checked program to an executable.
//!
//! ```text
//! program -> lower, partition -> IR -> opt -> IR -> codegen -> machine code -> emit, link -> executable
//! ```

mod codegen;
mod emit;
mod ir;
mod link;
mod lower;
mod opt;
mod partition;
#[path = "../../runtime/tables.rs"]
mod tables;
pub mod target;

use std::collections::BTreeMap;

use clap::ValueEnum;

use crate::compiler::lower::Limits;
use crate::compiler::target::{Architecture, Target};
use crate::front::{Program, aps, fun};
use crate::internal::InternalError;
use crate::settings::Settings;
use crate::text::source::Source;
pub use ir::Cpu;

/// Runs the stages in order, up to the one that `options.emit` names.
pub fn compile(
    source: &Source,
    program: &Program,
    options: &Options,
) -> Result<Output, InternalError> {
    let Options { target, emit, .. } = *options;
    let mut passes = opt::pass_names().map(|name| (name, false)).collect();
    if emit == Some(Emit::Ast) {
        return Ok(Output::new(syntax_tree(program), passes));
    }

    let mut module = lower(program, options)?;
    // A debugger must find each line and each call where the source has it.
    if options.optimise && options.debug_folder.is_none() {
        optimise(&mut module, options, &mut passes)?;
    }
    match emit {
        Some(Emit::Ir) => return Ok(Output::new(module.to_string(), passes)),
        Some(Emit::Clif) => return Ok(Output::new(codegen::clif(&module, target)?, passes)),
        _ => {}
    }

    let code = codegen::compile(module, target, options.verify)?;
    let object = || emit::object_file(&code, source, &options.for_emit());
    let bytes = match emit {
        Some(Emit::Asm) => emit::listing(&code, source, target)?.into_bytes(),
        Some(Emit::Obj) => object()?,
        _ => link::executable(&object()?, target)?,
    };
    Ok(Output::new(bytes, passes))
}

fn syntax_tree(program: &Program) -> String {
    match program {
        Program::Aps { syntax, .. } => aps::format::tree(syntax),
        Program::Fun(term) => fun::format::tree(term),
    }
}

fn lower(program: &Program, options: &Options) -> Result<ir::Module, InternalError> {
    let lowering = lower::Options {
        debug: options.debug_folder.is_some(),
        limits: if options.stress_limits { Limits::TINY } else { Limits::USUAL },
        ..lower::Options::new(options.settings)
    };
    let mut module = match program {
        Program::Aps { typed, .. } => lower::aps::lower(typed, lowering),
        Program::Fun(term) => lower::fun::lower(term, lowering),
    };
    module.cpu = options.cpu;
    module.can_vectorise = options.target.architecture() == Architecture::X86_64;
    if options.verify {
        module.functions.values().try_for_each(|function| ir::verify(&module, function))?;
    }
    Ok(module)
}

fn optimise(
    module: &mut ir::Module,
    options: &Options,
    passes: &mut PassLog,
) -> Result<(), InternalError> {
    opt::optimise(module, &mut |step| {
        passes.entry(step.pass).and_modify(|changed| *changed |= step.changed);
        if !(options.verify && step.changed) {
            return Ok(());
        }
        ir::verify(step.module, step.function).map_err(|problem| {
            InternalError::new(format!("after {} on {}, {problem}", step.pass, step.id))
        })
    })?;
    // This check is cheap, and it turns many bugs of a pass from wrong code into an error.
    module.callees_first().into_iter().try_for_each(|id| ir::verify(module, &module.functions[id]))
}

/// How to compile a program.
#[derive(Clone, Debug)]
pub struct Options {
    pub settings: Settings,
    pub target: Target,
    /// What the code may assume of the processor.
    pub cpu: Cpu,
    pub optimise: bool,
    /// To write debugging information, the folder that the source's name is relative to.
    pub debug_folder: Option<String>,
    /// Whether the executable collects at every allocation.
    pub stress_collector: bool,
    /// Whether to compile as if every function and closure were huge, to test the code for those.
    pub stress_limits: bool,
    /// Whether to check the IR after every pass, and have Cranelift check its own.
    pub verify: bool,
    /// Where to stop; `None` for an executable.
    pub emit: Option<Emit>,
}

impl Options {
    /// The options that make an optimised executable.
    pub fn new(settings: Settings, target: Target) -> Self {
        Self {
            settings,
            target,
            cpu: Cpu::Baseline,
            optimise: true,
            debug_folder: None,
            stress_collector: false,
            stress_limits: false,
            verify: false,
            emit: None,
        }
    }

    fn for_emit(&self) -> emit::Options<'_> {
        emit::Options {
            target: self.target,
            integers: self.settings.integers,
            stress_collector: self.stress_collector,
            debug_folder: self.debug_folder.as_deref(),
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

/// For every pass of the optimiser, whether it changed the program.
pub type PassLog = BTreeMap<&'static str, bool>;

pub struct Output {
    pub bytes: Vec<u8>,
    pub passes: PassLog,
}

impl Output {
    fn new(bytes: impl Into<Vec<u8>>, passes: PassLog) -> Self {
        Self { bytes: bytes.into(), passes }
    }
}
