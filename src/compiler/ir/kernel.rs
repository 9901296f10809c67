//! A *kernel* is the body of a loop in vector form: it runs several iterations at once, one in
//! each *lane*. The iterations that it runs together are a *chunk*.
//!
//! A kernel is called with the address of a frame. The first slot holds how many iterations it may
//! run, which is at least one chunk, and the other slots hold its inputs. It writes in the first
//! slot how many iterations it did run. It never fails: it stops before a chunk that might.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use smallvec::{SmallVec, smallvec};

/// The most streams that a kernel may have, and how many vector registers it may fill.
pub const MAX_STREAMS: usize = 10;
const REGISTERS: u8 = 15;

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
}

impl VectorOp {
    pub fn operands(self) -> SmallVec<[Node; 3]> {
        match self {
            Self::Binary(_, a, b) => smallvec![a, b],
            Self::ShiftLeft(a, _) | Self::ShiftRight(a, _) => smallvec![a],
            Self::Select(mask, a, b) => smallvec![mask, a, b],
            _ => SmallVec::new(),
        }
    }
}

/// The order in which the nodes are computed, and the register of each.
pub struct Schedule {
    /// The nodes that are the same for every chunk, which are computed before the loop.
    pub invariant: Vec<Node>,
    pub in_loop: Vec<Node>,
    /// The carried vectors have the first registers.
    pub registers: SecondaryMap<Node, u8>,
}

impl Kernel {
    /// Gives `None` if there are too few registers, since a kernel never spills.
    pub fn schedule(&self) -> Option<Schedule> {
        let needed = self.needed();
        let mut varies = SecondaryMap::<Node, bool>::new();
        for (node, op) in &self.nodes {
            varies[node] = matches!(op, VectorOp::Load(_) | VectorOp::Carried(_))
                || op.operands().iter().any(|&operand| varies[operand]);
        }
        let is_computed =
            |&node: &Node| needed[node] && !matches!(self.nodes[node], VectorOp::Carried(_));
        let (in_loop, invariant): (Vec<_>, Vec<_>) =
            self.nodes.keys().filter(is_computed).partition(|&node| varies[node]);

        // Each node gives up its register at its last use, unless the next chunk needs it too.
        let order = || invariant.iter().chain(&in_loop).copied();
        let mut last_user = SecondaryMap::<Node, Option<Node>>::new();
        for node in order() {
            for operand in self.nodes[node].operands() {
                let is_carried = matches!(self.nodes[operand], VectorOp::Carried(_));
                last_user[operand] =
                    (varies[operand] == varies[node] && !is_carried).then_some(node);
            }
        }
        self.roots().for_each(|root| last_user[root] = None);

        let mut free: Vec<u8> = (0..REGISTERS).rev().collect();
        let mut registers = SecondaryMap::new();
        for carried in &self.carried {
            registers[carried.node] = free.pop()?;
        }
        for node in order() {
            for operand in self.nodes[node].operands() {
                if last_user[operand].take_if(|user| *user == node).is_some() {
                    free.push(registers[operand]);
                }
            }
            registers[node] = free.pop()?;
        }
        Some(Schedule { invariant, in_loop, registers })
    }

    /// The nodes that are used other than by nodes.
    fn roots(&self) -> impl Iterator<Item = Node> {
        let carried = self.carried.iter().flat_map(|carried| [carried.initial, carried.next]);
        carried
            .chain(self.stop.into_iter().flatten())
            .chain(self.stores.iter().map(|store| store.1))
    }

    fn needed(&self) -> SecondaryMap<Node, bool> {
        let mut needed = SecondaryMap::new();
        self.roots().for_each(|root| needed[root] = true);
        for (node, op) in self.nodes.iter().rev() {
            if needed[node] {
                op.operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        needed
    }
}
