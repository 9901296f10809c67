//! What is known at one point of a function: an interval for each value, and which values are at
//! most which others.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::compiler::ir::{Arithmetic, Comparison, Function, Mode, Op, Value};
use crate::compiler::opt::analysis::interval::Interval;

/// How many steps a proof may take, and how many of a value's latest bounds it tries.
const MAX_DEPTH: u32 = 5;
const MAX_BOUNDS: usize = 3;

/// The largest offset that proofs reason with. Larger ones may stand for infinities.
const MAX_OFFSET: i64 = 1 << 32;

#[derive(Default)]
pub struct Facts {
    intervals: SecondaryMap<Value, Interval>,
    /// `(b, k)` under `a` says that `a <= b + k`.
    bounds: SecondaryMap<Value, SmallVec<[(Value, i32); 2]>>,
    /// For a parameter where two paths meet, what each passes.
    pub choices: SecondaryMap<Value, Option<[Value; 2]>>,
    log: Vec<Undo>,
}

enum Undo {
    Interval(Value, Interval),
    Bound(Value),
}

impl Facts {
    pub fn interval(&self, function: &Function, value: Value) -> Interval {
        match function[value].op {
            Op::Constant(number) => Interval::only(number),
            Op::Address(crate::compiler::ir::Symbol::UnsetVector) => Interval::only(0),
            _ => self.intervals[value],
        }
    }

    pub fn define(&mut self, value: Value, interval: Interval) {
        self.intervals[value] = interval;
    }

    /// A point that [`forget_since`](Self::forget_since) can go back to.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for undo in self.log.drain(mark..).rev() {
            match undo {
                Undo::Interval(value, interval) => self.intervals[value] = interval,
                Undo::Bound(value) => drop(self.bounds[value].pop()),
            }
        }
    }

    pub fn narrow(&mut self, value: Value, interval: Interval) {
        self.log.push(Undo::Interval(value, self.intervals[value]));
        self.intervals[value] = self.intervals[value].meet(interval);
    }

    fn bound(&mut self, a: Value, b: Value, offset: i32) {
        self.log.push(Undo::Bound(a));
        self.bounds[a].push((b, offset));
    }

    pub fn assume(&mut self, function: &Function, condition: Value, holds: bool) {
        if self.intervals[condition] == Interval::only(holds.into()) {
            return;
        }
        self.narrow(condition, Interval::only(holds.into()));
        let op = function[condition].op;
        if let (Op::Compare(comparison) | Op::CompareExact(comparison), &[a, b]) =
            (op, &function[condition].operands[..])
        {
            let (comparison, a, b) =
                if holds { (comparison, a, b) } else { (comparison.opposite(), b, a) };
            self.compare(function, comparison, [a, b], matches!(op, Op::CompareExact(_)));
        }
    }

    /// Takes it that a comparison holds.
    pub fn compare(
        &mut self,
        function: &Function,
        comparison: Comparison,
        [a, b]: [Value; 2],
        exact: bool,
    ) {
        let view = |interval: Interval| if exact { interval.as_exact() } else { interval };
        let [x, y] = [a, b].map(|value| view(self.interval(function, value)));
        let (for_a, for_b) = match comparison {
            Comparison::Equal => (y, x),
            Comparison::NotEqual => {
                for (a, b) in [(a, b), (b, a)] {
                    if self.bounds[a].contains(&(b, 0)) {
                        self.bound(a, b, -1);
                    }
                }
                (without(x, y), without(y, x))
            }
            Comparison::Less | Comparison::LessOrEqual => {
                let gap = i32::from(comparison == Comparison::Less);
                self.bound(a, b, -gap);
                let (high, low) =
                    (y.high.saturating_sub(gap.into()), x.low.saturating_add(gap.into()));
                (Interval::new(i64::MIN, high), Interval::new(low, i64::MAX))
            }
        };
        for (value, interval) in [(a, for_a), (b, for_b)] {
            self.narrow(value, view(interval));
            // What is learnt about `x + 1` is learnt about `x`.
            if let (Op::Arithmetic(Arithmetic::Add, Mode::Checked | Mode::Fits), &[x, y]) =
                (function[value].op, &function[value].operands[..])
                && let Some(step) = function.as_constant(y)
            {
                self.narrow(
                    x,
                    self.intervals[value].apply(Arithmetic::Sub, Interval::only(step)).clamped(),
                );
            }
        }
    }

    /// Whether it can be shown that `a <= b + offset`.
    pub fn at_most(&self, function: &Function, a: Value, b: Value, offset: i64) -> bool {
        self.prove(function, a, b, offset, MAX_DEPTH)
    }

    fn prove(&self, function: &Function, a: Value, b: Value, offset: i64, depth: u32) -> bool {
        let interval = |value| self.interval(function, value);
        if a == b {
            return offset >= 0;
        }
        if i128::from(interval(a).high) <= i128::from(interval(b).low) + i128::from(offset) {
            return true;
        }
        // Each step replaces one side by a value that it is within `step` of.
        let via = |a, b, step: i64| {
            depth > 0
                && step.unsigned_abs() <= MAX_OFFSET as u64
                && self.prove(function, a, b, offset + step, depth - 1)
        };
        let by_definition = match unwrapped(function, a) {
            Some((Arithmetic::Add, x, y)) => {
                via(x, b, interval(y).high.saturating_neg())
                    || via(y, b, interval(x).high.saturating_neg())
            }
            Some((Arithmetic::Sub, x, y)) => via(x, b, interval(y).low),
            Some((Arithmetic::Rem, _, y)) => interval(y).low >= 0 && via(y, b, 1),
            Some((Arithmetic::Div, x, y)) if interval(x).low >= 0 && interval(y).low > 0 => {
                match unwrapped(function, x) {
                    // A midpoint is at most the larger of its ends.
                    Some((Arithmetic::Add, p, q)) if interval(y).low >= 2 => {
                        via(p, b, 0) && via(q, b, 0)
                    }
                    _ => via(x, b, 0),
                }
            }
            _ => self.choices[a].is_some_and(|[x, y]| via(x, b, 0) && via(y, b, 0)),
        };
        by_definition
            || self.bounds[a].iter().rev().take(MAX_BOUNDS).any(|&(c, k)| via(c, b, -i64::from(k)))
            || matches!(unwrapped(function, b), Some((Arithmetic::Add, x, y)) if via(a, x, interval(y).low))
    }
}

/// The operation that makes `value`, if its result is the mathematical one.
fn unwrapped(function: &Function, value: Value) -> Option<(Arithmetic, Value, Value)> {
    match (function[value].op, &function[value].operands[..]) {
        (Op::Arithmetic(op, mode), &[a, b]) if mode != Mode::Wrap => Some((op, a, b)),
        _ => None,
    }
}

/// `interval`, less the one number of `excluded` if that is at one of its ends.
fn without(interval: Interval, excluded: Interval) -> Interval {
    match excluded.as_only() {
        _ if interval.as_only().is_some() => interval,
        Some(number) if number == interval.low => Interval::new(number + 1, interval.high),
        Some(number) if number == interval.high => Interval::new(interval.low, number - 1),
        _ => interval,
    }
}
