//! From machine code to what is written out: an ELF object, or a listing.

mod disassemble;
mod dwarf;
mod listing;
mod object;
mod tables;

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

/// [`object_file`], for a caller that holds the pipeline's options.
pub fn object(
    program: &super::codegen::machine::Program,
    source: &crate::text::source::Source,
    options: &super::Options,
) -> Result<Vec<u8>, crate::internal::InternalError> {
    let options = Options {
        target: options.target,
        integers: options.settings.integers,
        stress_collector: options.stress_collector,
        debug_folder: options.debug_folder.as_deref(),
    };
    object_file(program, source, &options)
}
