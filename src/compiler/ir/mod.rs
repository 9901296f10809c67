//! The intermediate representation: a small SSA form that knows neither APS nor Cranelift.
//!
//! A [`Module`] holds functions, a [`Function`] holds blocks, and a block holds instructions and
//! ends in a [`Terminator`]. Every value is one word, and is named by the instruction that makes
//! it. Blocks take parameters where other SSA forms have phi nodes. Every function returns a word.
//! Every cycle is a loop with a single entry, its header.

mod build;
mod cfg;
mod cpu;
pub mod debug;
mod function;
pub mod kernel;
mod loops;
mod op;
pub mod print;
mod site;
pub mod ssa;
mod verify;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use num_bigint::BigInt;

pub use build::Builder;
pub use cfg::Cfg;
pub use cpu::Cpu;
pub use function::{Block, Edge, Function, Terminator, Value, Values};
pub use loops::{Loop, Loops};
pub use op::{Allocations, Arithmetic, Bits, Callee, Comparison, Kind, Mode, Op, Symbol, Variable};
pub use site::{Site, SiteData, Sites};
pub use verify::verify;

#[derive(Default)]
pub struct Module {
    /// The first is [`MAIN`], where the program starts. Nothing calls it.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// The name of each global.
    pub globals: PrimaryMap<Global, String>,
    /// The globals that may point to the heap.
    pub pointer_globals: EntitySet<Global>,
    /// The literals that are too large for a word.
    pub integers: Vec<BigInt>,
    pub sites: Sites,
    /// What a debugger can show in each function.
    pub names: SecondaryMap<FunctionId, Vec<debug::Named<Value>>>,
    /// Whether a run-time error lists the calls that led to it.
    pub reports_calls: bool,
    pub kernels: PrimaryMap<kernel::KernelId, kernel::Kernel>,
    pub cpu: Cpu,
    /// Whether the code generator has vector instructions for the target.
    pub can_vectorise: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "f");

/// Every address lies in this range, on every target.
pub const POINTERS: std::ops::Range<i64> = 1..1 << 56;

pub const MAIN: FunctionId = FunctionId(0);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Global(u32);
entity_impl!(Global, "g");

impl Module {
    /// The functions that the program can reach, each after those it mentions, cycles aside.
    pub fn callees_first(&self) -> Vec<FunctionId> {
        self.reachable_from(&self.functions[MAIN])
    }

    /// The same, for a main function that may be out of the module.
    pub fn reachable_from(&self, main: &Function) -> Vec<FunctionId> {
        cfg::postorder(MAIN, |id| {
            let function = if id == MAIN { main } else { &self.functions[id] };
            let mut mentioned = Vec::new();
            mentioned.extend(function.instructions().filter_map(|v| function[v].op.function()));
            function.for_each_use(|used| mentioned.extend(function[used].op.constant_closure()));
            mentioned
        })
    }
}
