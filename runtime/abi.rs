//! What generated code and the runtime agree on. Both include this file.
//!
//! Every value is one 64-bit word:
//!
//! - a `bool` is 0 or 1, and takes one byte in a cell;
//! - a vector points to its length, which its cells follow;
//! - a closure points to the address of its code, which its captured values follow;
//! - a `var` argument points to a cell, possibly in the middle of a vector.
//!
//! Heap objects have no header. Shared state sits at fixed, low addresses, which generated code
//! can name in one short instruction without giving up a register.

pub const WORD: u64 = 8;

/// The bits of a word that can be an address. The collector ignores the rest, which may hold a tag.
pub const ADDRESS_MASK: u64 = (1 << 60) - 1;

/// The first of the zeroed words that both sides use.
pub const SHARED_ADDRESS: u64 = 0x0020_0000;

/// The unset vector is an ordinary one of length 0. Reading a length is thus always safe, and a
/// bounds check also catches an unset vector.
pub const UNSET_VECTOR: u64 = SHARED_ADDRESS;

/// Two words that generated code fills before it traps: the vector and the index for an index out
/// of bounds, the length for an invalid one.
pub const FAULT_OPERANDS: u64 = SHARED_ADDRESS + 2 * WORD;

/// Where a register-preserving call to the runtime leaves its result.
pub const SLOW_PATH_RESULT: u64 = SHARED_ADDRESS + 4 * WORD;

/// The largest object, in words, that generated code allocates inline.
pub const MAX_INLINE_WORDS: u64 = 32;

/// Whether a new object is zero. Most that are not are closures, of which every word is set anyway.
pub const fn comes_zeroed(words: u64, scanned: bool) -> bool {
    !scanned || words > MAX_INLINE_WORDS
}

const RUNS: u64 = SHARED_ADDRESS + 8 * WORD;

/// The address of the pair `next`, `end` that bounds a run of free objects of `words`
/// words. Generated code takes the one at `next` if that is below `end`, and otherwise calls
/// [`Entry::Allocate`]. Only `scanned` objects may hold pointers.
pub const fn run_address(words: u64, scanned: bool) -> u64 {
    RUNS + (2 * words + scanned as u64) * 2 * WORD
}

/// The program's global variables, a zeroed word each, which the collector scans.
pub const GLOBALS: u64 = SHARED_ADDRESS + 0x1000;

/// The program's entry point: a C function with no argument and no result.
pub const MAIN: &str = "aps_main";

/// What the cells of a new vector are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)]
pub enum Cells {
    /// A zero byte each.
    Bytes,
    /// A zero word each, never a pointer.
    Words,
    /// A zero word each, which may come to point to the heap.
    ScannedWords,
    /// [`UNSET_VECTOR`] each.
    Vectors,
    /// A zero word each, which holds an [`exact`] integer.
    ExactIntegers,
}

/// The runtime's C functions. Arguments and results are words. Any of them may collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entry {
    /// `(integer)`
    Echo,
    /// `()`: echoes `<fn>`, the result of a Fun program that gives a function.
    EchoFunction,
    /// `(words, scanned) -> object`, of any size. See [`comes_zeroed`].
    Allocate,
    /// `(length, cells) -> vector`, for a positive length.
    NewVector,
    /// `(exact)`
    ExactEcho,
    /// `(exact, exact) -> exact`
    ExactAdd,
    ExactSub,
    ExactMul,
    /// The divisor is not zero.
    ExactDiv,
    ExactRem,
    /// `(exact, exact) -> -1, 0 or 1`
    ExactCompare,
}

impl Entry {
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::Echo => "aps_echo",
            Self::EchoFunction => "aps_echo_function",
            Self::Allocate => "aps_allocate",
            Self::NewVector => "aps_new_vector",
            Self::ExactEcho => "aps_exact_echo",
            Self::ExactAdd => "aps_exact_add",
            Self::ExactSub => "aps_exact_sub",
            Self::ExactMul => "aps_exact_mul",
            Self::ExactDiv => "aps_exact_div",
            Self::ExactRem => "aps_exact_rem",
            Self::ExactCompare => "aps_exact_compare",
        }
    }

    pub const fn has_result(self) -> bool {
        !matches!(self, Self::Echo | Self::EchoFunction | Self::ExactEcho)
    }
}

/// The words that stand for integers under `--int exact`.
///
/// A small integer is itself, with no tag. Any other is the address of its digits plus a tag
/// that puts the word beyond the small ones, on the side of its sign. So a machine comparison is
/// right as soon as one operand is small, and indexing needs no extra test. The tags are such that
/// a machine sum with a large operand is never small: one test of the result covers both operands.
pub mod exact {
    pub const SMALLEST: i64 = -(1 << 60);
    pub const LARGEST: i64 = (1 << 60) - 1;
    pub const POSITIVE_TAG: i64 = 5 << 60;
    pub const NEGATIVE_TAG: i64 = -3 << 60;

    const _: () = assert!((POSITIVE_TAG | NEGATIVE_TAG) as u64 & super::ADDRESS_MASK == 0);
}
