//! What generated code and the runtime agree on. Both include this file.
//!
//! Every value is one 64-bit word:
//!
//! - a `bool` is 0 or 1, and takes one byte in a cell;
//! - a vector points to its length, which its cells follow;
//! - a closure points to the address of its code, which its captured values follow;
//! - a `var` argument points to a cell, possibly in the middle of a vector.
//!
//! Heap objects have no header. The state that both sides use starts at [`DATA_SYMBOL`], wherever
//! the system has loaded the executable, and is zero at first.

pub const WORD: u64 = 8;

/// The symbol that the offsets below count from.
pub const DATA_SYMBOL: &str = "aps_data";

/// The unset vector is an ordinary one of length 0. Reading a length is thus always safe, and a
/// bounds check also catches an unset vector.
pub const UNSET_VECTOR: u64 = 0;

/// Two words that generated code fills before it traps: the vector and the index for an index out
/// of bounds, the length for an invalid one.
pub const FAULT_OPERANDS: u64 = 2 * WORD;

/// Where a register-preserving call to the runtime leaves its result.
pub const SLOW_PATH_RESULT: u64 = 4 * WORD;

/// 1 if the processor and the system support AVX2, and 0 if not. It is set before the program starts.
pub const HAS_AVX2: u64 = 5 * WORD;

const RUNS: u64 = 8 * WORD;

/// The pair `next`, `end` that bounds a run of free objects of one [class](Layout::class).
/// Generated code takes the object at `next` if that is below `end`, and otherwise calls
/// [`Entry::Allocate`].
pub const fn run(class: u64) -> u64 {
    RUNS + class * 2 * WORD
}

/// The program's global variables, a word each. The closures that capture nothing come after them,
/// also a word each, which the runtime fills when it starts.
pub const GLOBALS: u64 = 40 << 10;

/// The largest object, in words, that generated code can allocate inline.
pub const MAX_INLINE_WORDS: u64 = 64;

/// Which words of an object the collector follows, and rewrites when it moves an object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Contents(pub u32);

impl Contents {
    /// Bits that mean nothing to the collector.
    pub const RAW: Self = Self(0);
    pub const INTEGERS: Self = Self::fields(0);
    pub const POINTERS: Self = Self(u32::MAX);

    /// Fields of which the first ones are pointers, and the others are integers or booleans.
    /// A large [`exact`] integer is known by its tag, in any field.
    ///
    /// The fields start at the second word, except in a cell, which has only one.
    pub const fn fields(pointers: u32) -> Self {
        Self(pointers + 1)
    }
}

/// What the allocator needs to know about an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub words: u64,
    pub contents: Contents,
}

impl Layout {
    /// The layout of a vector: its length, then its cells.
    pub const fn of_vector(length: u64, cells: Cells) -> Self {
        let (words, contents) = match cells {
            Cells::Bytes => (length.div_ceil(WORD), Contents::RAW),
            Cells::Words => (length, Contents::RAW),
            Cells::ExactIntegers => (length, Contents::INTEGERS),
            Cells::ScannedWords | Cells::Vectors => (length, Contents::POINTERS),
        };
        Self { words: 1 + words, contents }
    }

    /// Numbers the layouts of up to [`MAX_INLINE_WORDS`], by size and then by contents.
    pub fn class(self) -> Option<u64> {
        let Self { words, contents } = self;
        let only_pointers = words.max(2);
        (words <= MAX_INLINE_WORDS)
            .then(|| words * (words + 3) / 2 + only_pointers.min(contents.0.into()))
    }

    /// Whether a new object is zero. Those that are not are mostly closures, of which every word
    /// is set anyway.
    pub fn comes_zeroed(self) -> bool {
        self.contents == Contents::RAW || self.words > MAX_INLINE_WORDS
    }
}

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
    /// A zero word each, which holds a pointer.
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
    /// `()`: echoes `<fn>`, the result of a Fun program whose value is a function.
    EchoFunction,
    /// `(words, contents) -> object`, for any [`Layout`].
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

    /// The bits of a large integer that are the address of its digits.
    pub const ADDRESS_MASK: u64 = (1 << 60) - 1;

    /// Whether a word has one of the two tags, which differ only in the sign bit.
    pub const fn is_tagged(word: u64) -> bool {
        const { assert!(NEGATIVE_TAG == POSITIVE_TAG | i64::MIN) };
        (word << 1) >> 61 == POSITIVE_TAG as u64 >> 60
    }
}
