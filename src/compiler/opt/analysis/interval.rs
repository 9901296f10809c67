//! Intervals of words, and what arithmetic makes of them.

use crate::abi::exact::{LARGEST, SMALLEST};
use crate::compiler::ir::{Arithmetic, Comparison, Kind, POINTERS};

/// The words from `low` to `high`. That of a vector is the interval of its length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

/// Bounds that need not fit in a word.
#[derive(Clone, Copy)]
pub struct Wide {
    pub low: i128,
    pub high: i128,
}

impl Default for Interval {
    fn default() -> Self {
        Self::ANY
    }
}

impl Interval {
    pub const ANY: Self = Self::new(i64::MIN, i64::MAX);
    pub const CONDITION: Self = Self::new(0, 1);
    /// No machine has the memory for a longer vector.
    pub const LENGTH: Self = Self::new(0, POINTERS.end);
    const SMALL: Self = Self::new(SMALLEST, LARGEST);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    /// All that a cell of that kind can hold.
    pub fn of_kind(kind: Kind) -> Self {
        if kind == Kind::Byte { Self::CONDITION } else { Self::ANY }
    }

    pub fn only(number: i64) -> Self {
        Self::new(number, number)
    }

    pub fn as_only(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// What two intervals share. If that is nothing, the code never runs and any answer will do.
    /// That answer is `self`, which cannot widen a guess about the loop around that code.
    pub fn meet(self, other: Self) -> Self {
        let shared = Self::new(self.low.max(other.low), self.high.min(other.high));
        if shared.low <= shared.high { shared } else { self }
    }

    pub fn contains(self, other: Self) -> bool {
        self.join(other) == self
    }

    pub fn is_small(self) -> bool {
        Self::SMALL.contains(self)
    }

    /// `grown`, with each bound that has moved since `self` pushed on to the next round number.
    pub fn widen(self, grown: Self) -> Self {
        let low = [self.low, 1, 0, -1].into_iter().find(|&low| low <= grown.low && low <= self.low);
        Self::new(
            low.unwrap_or(i64::MIN),
            if grown.high > self.high { i64::MAX } else { self.high },
        )
    }

    /// Of a large exact integer's word, only the sign means anything.
    pub fn as_exact(self) -> Self {
        let low = if self.low < SMALLEST { i64::MIN } else { self.low.min(LARGEST + 1) };
        let high = if self.high > LARGEST { i64::MAX } else { self.high.max(SMALLEST - 1) };
        Self::new(low, high)
    }

    /// The outcome of a comparison, if it is the same for all operands.
    pub fn decide(self, comparison: Comparison, other: Self) -> Option<bool> {
        let always = |comparison, a: Self, b: Self| match comparison {
            Comparison::Equal => a == b && a.as_only().is_some(),
            Comparison::NotEqual => a.high < b.low || b.high < a.low,
            Comparison::Less | Comparison::LessOrEqual => comparison.apply(a.high, b.low),
        };
        let never = always(comparison.opposite(), other, self);
        (never || always(comparison, self, other)).then_some(!never)
    }

    /// Bounds on the mathematical result.
    pub fn apply(self, op: Arithmetic, other: Self) -> Wide {
        let magnitude = |of: Self| i128::from(of.low).abs().max(i128::from(of.high).abs());
        if op == Arithmetic::Rem {
            let largest = (magnitude(other) - 1).max(0);
            return Wide {
                low: i128::from(self.low).clamp(-largest, 0),
                high: i128::from(self.high).clamp(0, largest),
            };
        }
        let other = match op {
            Arithmetic::Div if other.low >= 0 => Self::new(other.low.max(1), other.high.max(1)),
            Arithmetic::Div => return Wide { low: -magnitude(self), high: magnitude(self) },
            _ => other,
        };
        let corners = [self.low, self.high]
            .map(|a| [other.low, other.high].map(|b| op.apply(a, b).unwrap_or(0)));
        let corners = corners.as_flattened().iter().copied();
        Wide {
            low: corners.clone().fold(i128::MAX, i128::min),
            high: corners.fold(i128::MIN, i128::max),
        }
    }

    /// The same for exact integers, where the ends of the word range stand for infinities.
    pub fn apply_exact(self, op: Arithmetic, other: Self) -> Self {
        let (a, b) = (self.as_exact(), other.as_exact());
        match op {
            Arithmetic::Div if !a.is_small() && a.low >= 0 && b.low >= 0 => Self::new(0, i64::MAX),
            Arithmetic::Div if !a.is_small() => Self::ANY,
            _ => a.apply(op, b).clamped().as_exact(),
        }
    }
}

impl Wide {
    pub fn in_a_word(self) -> Option<Interval> {
        Some(Interval::new(self.low.try_into().ok()?, self.high.try_into().ok()?))
    }

    pub fn clamped(self) -> Interval {
        let clamp = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Interval::new(clamp(self.low), clamp(self.high))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// An interval, and a number in it.
    fn sample() -> impl Strategy<Value = (Interval, i64)> {
        let word = prop_oneof![-4..4i64, any::<i64>(), Just(i64::MIN), Just(i64::MAX)];
        proptest::array::uniform3(word).prop_map(|mut words| {
            words.sort_unstable();
            (Interval::new(words[0], words[2]), words[1])
        })
    }

    proptest! {
        #[test]
        fn bounds_hold_every_result((a, x) in sample(), (b, y) in sample()) {
            use Arithmetic::*;
            for op in [Add, Sub, Mul, Div, Rem] {
                let bounds = a.apply(op, b);
                prop_assert!(op.apply(x, y).is_none_or(|result| (bounds.low..=bounds.high).contains(&result)));
            }
            use Comparison::*;
            for comparison in [Equal, NotEqual, Less, LessOrEqual] {
                prop_assert!(a.decide(comparison, b).is_none_or(|outcome| outcome == comparison.apply(x, y)));
            }
        }
    }
}
