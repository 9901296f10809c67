//! Builds the nodes of a kernel, with arithmetic that is exact.
//!
//! Vector instructions have no overflow flag, and multiply only 32 bits by 32. So each node has an
//! interval. Where an operation might not fit, its operands are *narrowed*: the kernel tests that
//! they lie in a range in which it does fit, and stops if they do not.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::ir::Arithmetic;
use crate::compiler::ir::kernel::{Kernel, LaneOp, Node, VectorOp};
use crate::compiler::opt::analysis::interval::Interval;

/// A node is narrowed to `-2^bits <= node < 2^bits`. These are the bits of a factor and of a term.
const FACTOR_BITS: u32 = 31;
const TERM_BITS: u32 = 60;

/// A product that is reduced by a larger divisor is unlikely to fit in [`FACTOR_BITS`].
const MAX_DIVISOR_OF_PRODUCT: i64 = 1 << 20;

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

#[derive(Default)]
pub struct Lanes {
    pub kernel: Kernel,
    known: FxHashMap<VectorOp, Node>,
    intervals: SecondaryMap<Node, Interval>,
    /// The narrowed nodes, with their bits.
    pub narrowed: Vec<(Node, u32)>,
    /// The masks at which the kernel stops.
    pub stops: Vec<Node>,
}

impl Lanes {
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
        let (range, interval) = (Interval::new(-1 << bits, (1 << bits) - 1), self.intervals[node]);
        if !range.contains(interval) {
            self.narrowed.retain(|&(other, _)| other != node);
            self.narrowed.push((node, bits));
            self.within(node, range);
        }
        (interval.low <= range.high && range.low <= interval.high).then_some(())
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

    /// A quotient or a remainder. It divides the magnitude, and then gives the result its sign.
    pub fn divide(
        &mut self,
        op: Arithmetic,
        a: Node,
        divisor: i64,
        is_natural: bool,
    ) -> Option<Node> {
        if !(2..1 << FACTOR_BITS).contains(&divisor) {
            return None;
        }
        if divisor.count_ones() > 1 {
            (divisor <= MAX_DIVISOR_OF_PRODUCT || !self.has_product(a)).then_some(())?;
            self.narrow(a, FACTOR_BITS)?;
        }
        let result = if is_natural || self.intervals[a].low >= 0 {
            self.divide_magnitude(op, a, divisor)
        } else {
            let zero = self.constant(0);
            let sign = self.binary(LaneOp::Greater, zero, a);
            let magnitude = self.negate_if(sign, a);
            let result = self.divide_magnitude(op, magnitude, divisor);
            self.negate_if(sign, result)
        };
        let interval = self.intervals[a].apply(op, Interval::only(divisor)).clamped();
        // In a lane whose branch is not taken, a "natural" dividend may be negative. The interval
        // is then wrong, but that lane's result is not used.
        Some(self.within(result, interval))
    }

    /// Whether a node or one of its operands is a product.
    fn has_product(&self, node: Node) -> bool {
        let mut nodes = self.kernel.nodes[node].operands().into_iter().chain([node]);
        nodes.any(|node| matches!(self.kernel.nodes[node], VectorOp::Binary(LaneOp::MulSigned, ..)))
    }

    fn divide_magnitude(&mut self, op: Arithmetic, a: Node, divisor: i64) -> Node {
        let bits = divisor.ilog2() as u8;
        match (op, divisor.count_ones()) {
            (Arithmetic::Div, 1) => self.node(VectorOp::ShiftRight(a, bits)),
            (_, 1) => self.with_constant(LaneOp::And, a, divisor - 1),
            (Arithmetic::Div, _) => {
                // This reciprocal fits in 32 bits, and is exact for dividends up to 2^31.
                let product =
                    self.with_constant(LaneOp::MulUnsigned, a, (1 << (32 + bits)) / divisor + 1);
                self.node(VectorOp::ShiftRight(product, 32 + bits))
            }
            _ => {
                let quotient = self.divide_magnitude(Arithmetic::Div, a, divisor);
                let rounded_down = self.with_constant(LaneOp::MulUnsigned, quotient, divisor);
                self.binary(LaneOp::Sub, a, rounded_down)
            }
        }
    }

    fn negate_if(&mut self, mask: Node, a: Node) -> Node {
        let complement = self.binary(LaneOp::Xor, a, mask);
        self.binary(LaneOp::Sub, complement, mask)
    }

    fn result(&self, op: Arithmetic, a: Node, b: Node) -> Option<Interval> {
        self.intervals[a].apply(op, self.intervals[b]).in_a_word()
    }

    /// Joins all the reasons to stop into one test. A node is within its range if no bit above
    /// `bits` is set in `node + 2^bits`, and shifts bring those bits to the same place for all.
    pub fn finish(mut self) -> Kernel {
        let mut narrowed = std::mem::take(&mut self.narrowed);
        narrowed.sort_by_key(|&(_, bits)| std::cmp::Reverse(bits));
        let (mut all, mut current_bits) = (None, 0);
        for (node, bits) in narrowed {
            if let Some(wider) = all.filter(|_| bits != current_bits) {
                all = Some(self.node(VectorOp::ShiftRight(wider, (current_bits - bits) as u8)));
            }
            let biased = self.with_constant(LaneOp::Add, node, 1 << bits);
            (all, current_bits) = (Some(self.union(all, biased)), bits);
        }
        for mask in std::mem::take(&mut self.stops) {
            all = Some(self.union(all, mask));
        }
        self.kernel.stop = all.map(|all| [all, self.constant(-2 << current_bits)]);
        self.kernel
    }

    fn union(&mut self, so_far: Option<Node>, more: Node) -> Node {
        so_far.map_or(more, |so_far| self.binary(LaneOp::Or, so_far, more))
    }
}
