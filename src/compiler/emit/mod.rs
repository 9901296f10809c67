//! From machine code to what is written out: an ELF object, or a listing.

mod disassemble;
mod dwarf;
mod listing;
mod object;
mod tables;
mod text;
mod veneers;

use crate::abi;
use crate::compiler::codegen::machine::Program;
use crate::compiler::target::Target;
use crate::settings::Integers;
pub use listing::listing;
pub use object::object_file;

/// What an object file records, besides the program.
pub struct Options<'a> {
    pub target: Target,
    pub integers: Integers,
    /// Whether the executable collects at every allocation.
    pub stress_collector: bool,
    /// To write debugging information, the folder that the source's name is relative to.
    pub debug_folder: Option<&'a str>,
}

/// The size of the program's writable memory: the words that it shares with the runtime, its
/// globals, and a word for each static closure.
fn data_bytes(program: &Program, static_closures: &[usize]) -> u64 {
    abi::GLOBALS + (program.global_words + static_closures.len()) as u64 * abi::WORD
}
