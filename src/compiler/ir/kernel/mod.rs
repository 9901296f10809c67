//! A *kernel* is the body of a loop in vector form: it runs several iterations at once, one in
//! each *lane*. The iterations that it runs together are a *chunk*.
//!
//! A kernel is called with the address of a frame. The first slot holds how many iterations it may
//! run, which is at least one chunk, and the other slots hold its inputs. It writes in the first
//! slot how many iterations it did run. It never fails: it stops before a chunk that might.

mod schedule;

use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::{SmallVec, smallvec};

pub use schedule::{RELOADED, Schedule};

/// The most streams that a kernel may have.
pub const MAX_STREAMS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KernelId(u32);
entity_impl!(KernelId, "k");

/// A vector of words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);
entity_impl!(Node, "n");

#[derive(Default)]
pub struct Kernel {
    /// How many words a vector holds.
    pub lanes: u32,
    /// The iterations in a chunk. A kernel that only moves bytes has eight in each lane.
    pub chunk: u32,
    pub streams: Vec<Stream>,
    /// Each comes after its operands. Those that nothing needs are not computed.
    pub nodes: PrimaryMap<Node, VectorOp>,
    pub carried: Vec<Carried>,
    /// The kernel stops, with no effect from this chunk, if the two nodes have a bit in common.
    pub stop: Option<[Node; 2]>,
    /// What is written to which stream, after all the loads of the chunk.
    pub stores: Vec<(usize, Node)>,
    /// What takes over at the chunk where this one stops. It has the same streams, slots and
    /// carried vectors, and no fallback.
    pub fallback: Option<Box<Kernel>>,
}

/// Consecutive cells, one for each iteration.
pub struct Stream {
    /// The slot that holds the address of the first.
    pub slot: u32,
    pub is_bytes: bool,
    pub is_descending: bool,
}

/// A vector that one chunk hands to the next.
pub struct Carried {
    pub node: Node,
    pub initial: Node,
    pub next: Node,
    /// For a reduction, how its lanes are combined at the end, and the slot for the result.
    pub result: Option<(LaneOp, u32)>,
}

/// A *mask* has all the bits of a lane set where a condition holds, and none elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VectorOp {
    Constant(i64),
    /// The word in a slot, in every lane.
    Input(u32),
    /// 0, 1, 2 and so on.
    LaneNumbers,
    /// The current value of one of [`Kernel::carried`].
    Carried(usize),
    /// The cells of a stream, in the order of the iterations.
    Load(usize),
    Binary(LaneOp, Node, Node),
    ShiftLeft(Node, u8),
    /// It shifts zeros in.
    ShiftRight(Node, u8),
    /// Rounds a floating-point number toward zero.
    Truncate(Node),
    /// `mask, if_set, if_clear`
    Select(Node, Node, Node),
}

/// An operation on each pair of lanes. Arithmetic wraps, and comparisons yield masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LaneOp {
    Add,
    Sub,
    /// The whole product of the low halves, which are signed or unsigned.
    MulSigned,
    MulUnsigned,
    And,
    Or,
    Xor,
    Equal,
    Greater,
    Min,
    Max,
    /// These take each word for a floating-point number.
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
}

impl VectorOp {
    pub fn operands(self) -> SmallVec<[Node; 3]> {
        match self {
            Self::Binary(_, a, b) => smallvec![a, b],
            Self::ShiftLeft(a, _) | Self::ShiftRight(a, _) | Self::Truncate(a) => smallvec![a],
            Self::Select(mask, a, b) => smallvec![mask, a, b],
            _ => SmallVec::new(),
        }
    }
}
