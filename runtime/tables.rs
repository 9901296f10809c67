//! What an executable tells the runtime about its program. The compiler includes this file too.
//!
//! The tables are 32-bit words: one for each [`Header`] field, then the tables that those fields
//! locate. They hold no address, so they are right wherever the executable is loaded.

/// The symbol at the start of the tables.
pub const SYMBOL: &str = "aps_tables";

/// Stands for a missing name or site.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub enum Header {
    /// Whether to collect at every allocation.
    StressCollector,
    /// Whether an index or a length can be a large integer.
    ExactIntegers,
    GlobalWords,
    /// The size in bytes of the largest stack frame.
    LargestFrame,
    /// This field and the next ones count words from the start of the tables. The first table has
    /// the number of each global that holds a pointer.
    PointerGlobalsStart,
    /// For each closure that captures nothing, the offset of its code from the entry point.
    ClosuresStart,
    TrapsStart,
    CallsStart,
    SitesStart,
    /// Each text is its length in bytes, in a word, then those bytes. The file's name is the first.
    TextsStart,
}

/// The offset of an instruction from the program's entry point, its site, and its fault.
pub type TrapRow = [u32; 3];

/// The offset of a return address from the program's entry point, and its site.
pub type CallRow = [u32; 2];

/// A line, a column, a name (in words from the first text), and the site of the call that the code
/// was inlined into.
pub type SiteRow = [u32; 4];
