//! A program as machine code, before it has addresses.

use cranelift_codegen::binemit::Reloc;
use num_bigint::BigInt;

use crate::abi::Entry;
use crate::compiler::ir::debug::Named;
use crate::compiler::ir::{Module, Site, Sites};
use crate::fault::Fault;

pub struct Program {
    /// The first is the program's entry point.
    pub functions: Vec<Function>,
    /// The literals that are too large for a word, under `--int exact`.
    pub integers: Vec<BigInt>,
    pub global_words: usize,
    /// The numbers of the globals that hold pointers.
    pub pointer_globals: Vec<u32>,
    pub sites: Sites,
}

impl Program {
    /// Joins the code of the functions with the rest of their module.
    pub fn new(module: Module, functions: Vec<Function>) -> Self {
        let Module { integers, globals, pointer_globals, mut sites, reports_calls, .. } = module;
        if !reports_calls {
            sites.values_mut().for_each(|site| site.inlined_at = None);
        }
        let pointer_globals = globals.keys().filter(|&global| pointer_globals.contains(global));
        let pointer_globals = pointer_globals.map(|global| global.as_u32()).collect();
        Self { functions, integers, global_words: globals.len(), pointer_globals, sites }
    }

    /// The size in bytes of the largest stack frame.
    pub fn largest_frame(&self) -> u32 {
        self.functions.iter().map(|function| function.frame_bytes).max().unwrap_or(0)
    }
}

/// Every function keeps a frame pointer. Offsets count bytes from its start, and each list is in
/// their order.
pub struct Function {
    /// Its name in the source, which need not be unique.
    pub name: String,
    /// Where it is defined; `None` for the compiler's own helpers.
    pub site: Option<Site>,
    pub code: Vec<u8>,
    pub alignment: u32,
    /// How many bytes past a multiple of its alignment it starts.
    pub lead: u32,
    /// How far its stack frame reaches below the frame pointer.
    pub frame_bytes: u32,
    pub relocations: Vec<Relocation>,
    /// The instructions that raise a run-time error.
    pub traps: Vec<(u32, Fault, Site)>,
    /// The return address of each call that a run-time error reports.
    pub calls: Vec<(u32, Site)>,
    /// Where the code of each site starts.
    pub lines: Vec<(u32, Site)>,
    /// What a debugger can show. A frame cell is known by its offset from the frame pointer.
    pub names: Vec<Named<i32>>,
}

pub struct Relocation {
    pub offset: u32,
    pub kind: Reloc,
    pub target: Symbol,
    pub addend: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// The code of one of [`Program::functions`].
    Function(usize),
    /// A word that the runtime fills with the address of that code: a closure that captures nothing.
    Closure(usize),
    /// The digits of one of [`Program::integers`].
    Integer(usize),
    Runtime(Entry),
    /// [`DATA_SYMBOL`](crate::abi::DATA_SYMBOL). The addend selects a shared word or a global.
    Data,
    /// An offset in the function being relocated, which riscv64 needs.
    Local(u32),
}
