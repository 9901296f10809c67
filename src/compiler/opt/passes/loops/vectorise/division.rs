//! Exact quotients and remainders in a kernel, though no vector instruction divides integers.
//!
//! | Divisor | Method | The dividend must be below |
//! | --- | --- | --- |
//! | a power of two | a shift or a mask | any |
//! | a constant up to 2^15 | one product by its reciprocal | 2^31 |
//! | a larger constant, below 2^31 | Barrett's reduction | 2^30 times the next power of two |
//! | any other from 1 to 2^51 | floating point | 2^51 |

use super::lanes::{FACTOR_BITS, Lanes};
use crate::compiler::ir::Arithmetic;
use crate::compiler::ir::kernel::{LaneOp, Node, VectorOp};

/// The product of two remainders by a larger divisor may not fit in [`FACTOR_BITS`].
const MAX_SHORT_DIVISOR: i64 = 1 << 15;

/// With operands this small, a quotient in floating point is never rounded up to an integer.
const FLOAT_BITS: u32 = 51;
/// The bits of 2^52 in floating point. A smaller integer that is added to it fills its low bits.
const FLOAT_BIAS: i64 = 0x4330 << 48;

impl Lanes {
    /// It divides the magnitude, and then gives the result its sign.
    pub fn divide(&mut self, op: Arithmetic, a: Node, b: Node, is_natural: bool) -> Option<Node> {
        if !is_natural {
            self.prefer_natural(a)?;
        }
        let sign = (!is_natural && self.interval(a).low < 0).then(|| {
            let zero = self.constant(0);
            self.binary(LaneOp::Greater, zero, a)
        });
        let magnitude = self.negate_if(sign, a);
        let [quotient, remainder] = match self.interval(b).as_only() {
            Some(..=0) => return None,
            Some(divisor) if divisor.count_ones() == 1 => self.by_shift(magnitude, divisor),
            Some(divisor @ ..=MAX_SHORT_DIVISOR) => {
                self.narrow(a, FACTOR_BITS)?;
                self.by_reciprocal(magnitude, divisor)
            }
            Some(divisor) if divisor < 1 << FACTOR_BITS => self.by_barrett(magnitude, divisor)?,
            _ => self.in_floating_point(magnitude, b)?,
        };
        let result = self.negate_if(sign, if op == Arithmetic::Div { quotient } else { remainder });
        // In a lane whose branch is not taken, a "natural" dividend may be negative. The interval
        // is then wrong, but that lane's result is not used.
        Some(self.within(result, self.interval(a).apply(op, self.interval(b)).clamped()))
    }

    fn by_shift(&mut self, a: Node, divisor: i64) -> [Node; 2] {
        let quotient = self.node(VectorOp::ShiftRight(a, divisor.ilog2() as u8));
        [quotient, self.with_constant(LaneOp::And, a, divisor - 1)]
    }

    /// The reciprocal fits in 32 bits, and is exact for dividends up to 2^31.
    fn by_reciprocal(&mut self, a: Node, divisor: i64) -> [Node; 2] {
        let shift = 32 + divisor.ilog2() as u8;
        let product = self.with_constant(LaneOp::MulUnsigned, a, (1 << shift) / divisor + 1);
        let quotient = self.node(VectorOp::ShiftRight(product, shift));
        [quotient, self.left_over(a, quotient, divisor)]
    }

    /// Multiplies the 32 high bits of the dividend by 32 bits of the reciprocal. Each of the two
    /// loses less than a half, so the estimate is right or one too small.
    fn by_barrett(&mut self, a: Node, divisor: i64) -> Option<[Node; 2]> {
        let log = divisor.ilog2();
        self.narrow(a, log + 31)?;
        let high = self.node(VectorOp::ShiftRight(a, log as u8 - 1));
        let product = self.with_constant(LaneOp::MulUnsigned, high, (1 << (log + 32)) / divisor);
        let estimate = self.node(VectorOp::ShiftRight(product, 33));
        let left_over = self.left_over(a, estimate, divisor);
        let is_low = self.with_constant(LaneOp::Greater, left_over, divisor - 1);
        let excess = self.with_constant(LaneOp::And, is_low, divisor);
        Some([(estimate, is_low), (left_over, excess)].map(|(a, b)| self.binary(LaneOp::Sub, a, b)))
    }

    fn left_over(&mut self, a: Node, quotient: Node, divisor: i64) -> Node {
        let multiple = self.with_constant(LaneOp::MulUnsigned, quotient, divisor);
        self.binary(LaneOp::Sub, a, multiple)
    }

    fn in_floating_point(&mut self, a: Node, b: Node) -> Option<[Node; 2]> {
        let one = self.constant(1);
        let is_not_positive = self.compare(LaneOp::Greater, one, b);
        self.stop_if(is_not_positive);
        self.narrow(a, FLOAT_BITS)?;
        self.narrow(b, FLOAT_BITS)?;
        let [a, b] = [a, b].map(|word| {
            let biased = self.with_constant(LaneOp::Or, word, FLOAT_BIAS);
            self.with_constant(LaneOp::FloatSub, biased, FLOAT_BIAS)
        });
        let ratio = self.binary(LaneOp::FloatDiv, a, b);
        let quotient = self.node(VectorOp::Truncate(ratio));
        let multiple = self.binary(LaneOp::FloatMul, quotient, b);
        let remainder = self.binary(LaneOp::FloatSub, a, multiple);
        Some([quotient, remainder].map(|float| {
            let biased = self.with_constant(LaneOp::FloatAdd, float, FLOAT_BIAS);
            self.with_constant(LaneOp::Xor, biased, FLOAT_BIAS)
        }))
    }

    fn negate_if(&mut self, mask: Option<Node>, a: Node) -> Node {
        let Some(mask) = mask else { return a };
        let complement = self.binary(LaneOp::Xor, a, mask);
        self.binary(LaneOp::Sub, complement, mask)
    }
}
