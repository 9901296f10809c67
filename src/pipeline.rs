//! The compiler, stage after stage.

use std::collections::BTreeMap;

use clap::ValueEnum;

use crate::front::Program;
use crate::internal::InternalError;
use crate::settings::Settings;
use crate::source::Source;
use crate::target::Target;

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
    _source: &Source,
    _program: &Program,
    _options: &Options,
) -> Result<Output, InternalError> {
    Err(InternalError::new("no back end"))
}
