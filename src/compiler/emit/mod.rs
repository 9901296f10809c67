//! From machine code to what is written out: an ELF object, or a listing.

mod disassemble;
mod dwarf;
mod listing;
mod object;
mod tables;

pub use listing::listing;
pub use object::object;
