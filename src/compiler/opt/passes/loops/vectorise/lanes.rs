//! Builds the nodes of a kernel, with arithmetic that is exact.
//!
//! Vector instructions have no overflow flag, and multiply only 32 bits by 32. So each node has an
//! interval. Where an operation might not fit, its operands are *narrowed*: the kernel tests that
//! they lie in a range in which it does fit, and stops if they do not.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::kernel::{Kernel, LaneOp, Node, VectorOp};
use crate::compiler::ir::{Arithmetic, Cpu};
use crate::compiler::opt::analysis::interval::Interval;

/// A node is narrowed to `-2^bits <= node < 2^bits`. These are the bits of a factor and of a term.
pub const FACTOR_BITS: u32 = 31;
const TERM_BITS: u32 = 60;

/// A mask, or its negation.
#[derive(Clone, Copy)]
pub struct Condition {
    mask: Node,
    is_negated: bool,
}

impl std::ops::Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// Which numbers pass the test of a narrowed node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Signs {
    #[default]
    Any,
    /// The test takes half the instructions, and a division has no sign to care for.
    NotNegative,
}

#[derive(Default)]
pub struct Lanes {
    pub kernel: Kernel,
    signs: Signs,
    known: FxHashMap<VectorOp, Node>,
    intervals: SecondaryMap<Node, Interval>,
    /// The narrowed nodes, with their bits.
    narrowed: Vec<(Node, u32)>,
    /// The same for inputs, by their slots. The guard tests those once, and allows any sign.
    pub narrowed_inputs: Vec<(u32, u32)>,
    /// The masks at which the kernel stops.
    pub stops: Vec<Node>,
}

impl Lanes {
    pub fn new(cpu: Cpu, signs: Signs) -> Self {
        let kernel = Kernel { lanes: cpu.lanes(), chunk: cpu.lanes(), ..Kernel::default() };
        Self { kernel, signs, ..Self::default() }
    }

    pub fn node(&mut self, op: VectorOp) -> Node {
        *self.known.entry(op).or_insert_with(|| self.kernel.nodes.push(op))
    }

    /// A node whose value is known to be in `interval`.
    pub fn within(&mut self, node: Node, interval: Interval) -> Node {
        self.intervals[node] = self.intervals[node].meet(interval);
        node
    }

    pub fn interval(&self, node: Node) -> Interval {
        self.intervals[node]
    }

    pub fn constant(&mut self, number: i64) -> Node {
        let node = self.node(VectorOp::Constant(number));
        self.within(node, Interval::only(number))
    }

    pub fn binary(&mut self, op: LaneOp, a: Node, b: Node) -> Node {
        self.node(VectorOp::Binary(op, a, b))
    }

    pub fn with_constant(&mut self, op: LaneOp, a: Node, number: i64) -> Node {
        let number = self.constant(number);
        self.binary(op, a, number)
    }

    /// `op` is `Equal` or `Greater`.
    pub fn compare(&mut self, op: LaneOp, a: Node, b: Node) -> Condition {
        Condition { mask: self.binary(op, a, b), is_negated: false }
    }

    /// `op` is `And` or `Or`.
    pub fn combine(&mut self, op: LaneOp, a: Condition, b: Condition) -> Condition {
        let [a, b] = [a, b].map(|condition| self.mask(condition));
        Condition { mask: self.binary(op, a, b), is_negated: false }
    }

    fn mask(&mut self, Condition { mask, is_negated }: Condition) -> Node {
        if is_negated { self.with_constant(LaneOp::Xor, mask, -1) } else { mask }
    }

    /// 1 where a condition holds, and 0 elsewhere.
    pub fn as_word(&mut self, condition: Condition) -> Node {
        let mask = self.mask(condition);
        let word = self.node(VectorOp::ShiftRight(mask, 63));
        self.within(word, Interval::CONDITION)
    }

    pub fn select(&mut self, condition: Condition, then: Node, otherwise: Node) -> Node {
        let (a, b) = if condition.is_negated { (otherwise, then) } else { (then, otherwise) };
        let node = match self.kernel.nodes[condition.mask] {
            _ if a == b => return a,
            VectorOp::Binary(LaneOp::Greater, x, y) if (x, y) == (a, b) => {
                self.binary(LaneOp::Max, a, b)
            }
            VectorOp::Binary(LaneOp::Greater, x, y) if (x, y) == (b, a) => {
                self.binary(LaneOp::Min, a, b)
            }
            _ => self.node(VectorOp::Select(condition.mask, a, b)),
        };
        self.within(node, self.intervals[a].join(self.intervals[b]))
    }

    pub fn stop_if(&mut self, condition: Condition) {
        let mask = self.mask(condition);
        self.stops.push(mask);
    }

    /// Gives `None` if the node can never be in that range.
    pub fn narrow(&mut self, node: Node, bits: u32) -> Option<()> {
        let fits = Interval::new(-1 << bits, (1 << bits) - 1).contains(self.intervals[node]);
        if fits { Some(()) } else { self.test_range(node, bits) }
    }

    /// Under [`Signs::NotNegative`], makes sure that a node is not negative, unless it is an input.
    pub fn prefer_natural(&mut self, node: Node) -> Option<()> {
        let is_input = matches!(self.kernel.nodes[node], VectorOp::Input(_));
        if self.signs == Signs::Any || self.intervals[node].low >= 0 || is_input {
            return Some(());
        }
        self.test_range(node, TERM_BITS)
    }

    fn test_range(&mut self, node: Node, bits: u32) -> Option<()> {
        let (mut range, interval) =
            (Interval::new(-1 << bits, (1 << bits) - 1), self.intervals[node]);
        if let VectorOp::Input(slot) = self.kernel.nodes[node] {
            self.narrowed_inputs.push((slot, bits));
        } else {
            self.narrowed.retain(|&(other, _)| other != node);
            self.narrowed.push((node, bits));
            range.low = -self.bias(bits);
        }
        self.within(node, range);
        (interval.low <= range.high && range.low <= interval.high).then_some(())
    }

    /// What makes the least number that a narrowed node may be zero.
    fn bias(&self, bits: u32) -> i64 {
        if self.signs == Signs::Any { 1 << bits } else { 0 }
    }

    /// A sum or a difference. If it `must_fit`, the kernel stops before it could overflow.
    pub fn add(&mut self, op: Arithmetic, a: Node, b: Node, must_fit: bool) -> Option<Node> {
        let magnitude = |node: Node| {
            self.intervals[node].low.unsigned_abs().max(self.intervals[node].high.unsigned_abs())
        };
        let widest_first = if magnitude(a) >= magnitude(b) { [a, b] } else { [b, a] };
        for operand in widest_first {
            if must_fit && self.result(op, a, b).is_none() {
                self.narrow(operand, TERM_BITS)?;
            }
        }
        let node = self.binary(if op == Arithmetic::Add { LaneOp::Add } else { LaneOp::Sub }, a, b);
        Some(self.within(node, self.result(op, a, b).unwrap_or_default()))
    }

    pub fn multiply(&mut self, a: Node, b: Node, must_fit: bool) -> Option<Node> {
        let node = match self.intervals[b].as_only() {
            Some(factor @ 2..) if factor.count_ones() == 1 => {
                if must_fit {
                    self.narrow(a, TERM_BITS.saturating_sub(factor.ilog2()))?;
                }
                self.node(VectorOp::ShiftLeft(a, factor.ilog2() as u8))
            }
            _ => {
                self.narrow(a, FACTOR_BITS)?;
                self.narrow(b, FACTOR_BITS)?;
                self.binary(LaneOp::MulSigned, a, b)
            }
        };
        Some(self.within(node, self.result(Arithmetic::Mul, a, b).unwrap_or_default()))
    }

    fn result(&self, op: Arithmetic, a: Node, b: Node) -> Option<Interval> {
        self.intervals[a].apply(op, self.intervals[b]).in_a_word()
    }

    /// Joins all the reasons to stop into one test. A node is within its range if its high bits are
    /// clear once it has its bias, and shifts bring those bits to the same place for all.
    pub fn finish(mut self) -> Kernel {
        let mut narrowed = std::mem::take(&mut self.narrowed);
        narrowed.sort_by_key(|&(node, bits)| (std::cmp::Reverse(bits), node));
        let (mut all, mut current_bits) = (None, 0);
        for group in narrowed.chunk_by(|a, b| a.1 == b.1) {
            let bits = group[0].1;
            let biased = group.iter().fold(None, |so_far, &(node, _)| {
                let biased = match self.bias(bits) {
                    0 => node,
                    bias => self.with_constant(LaneOp::Add, node, bias),
                };
                Some(self.union(so_far, biased))
            });
            let wider =
                all.map(|all| self.node(VectorOp::ShiftRight(all, (current_bits - bits) as u8)));
            (all, current_bits) = (biased.map(|biased| self.union(wider, biased)), bits);
        }
        for mask in std::mem::take(&mut self.stops) {
            all = Some(self.union(all, mask));
        }
        let forbidden = -(1 << current_bits) - self.bias(current_bits);
        self.kernel.stop = all.map(|all| [all, self.constant(forbidden)]);
        self.kernel
    }

    fn union(&mut self, so_far: Option<Node>, more: Node) -> Node {
        so_far.map_or(more, |so_far| self.binary(LaneOp::Or, so_far, more))
    }
}
