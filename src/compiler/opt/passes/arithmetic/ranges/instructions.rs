//! What each instruction teaches the walk, and what the last walk makes of it.

use super::Walk;
use crate::compiler::ir::{
    Arithmetic, Bits, Block, Comparison, Function, FunctionId, Mode, Op, Value,
};
use crate::compiler::opt::analysis::interval::Interval;
use crate::compiler::opt::analysis::points_to::Place;
use crate::fault::Fault;

impl Walk<'_> {
    /// Visits an instruction, and says whether it is still needed.
    pub(super) fn instruction(&mut self, block: Block, value: Value) -> bool {
        if self.rewriting {
            self.substitute_constants(value);
            self.check_factor(block, value);
        }
        let (op, operands) = (self.function[value].op, self.function[value].operands.clone());
        let interval = match (op, &operands[..]) {
            (Op::Check(_) | Op::Assume, &[condition, ..]) => {
                let is_redundant =
                    self.rewriting && (op == Op::Assume || self.outcome(condition) == Some(true));
                self.facts.assume(self.function, condition, true);
                self.changed |= is_redundant;
                return !is_redundant;
            }
            (Op::CheckIf(_), &[condition, guard]) => {
                let is_redundant = self.rewriting
                    && (self.outcome(condition) == Some(true)
                        || self.outcome(guard) == Some(false));
                self.changed |= is_redundant;
                return !is_redundant;
            }
            (Op::CheckIndex, &[_, index, length]) => {
                let is_redundant = self.rewriting && self.is_in_bounds(index, length);
                self.facts.narrow(index, Interval::LENGTH);
                self.facts.compare(self.function, Comparison::Less, [index, length], false);
                self.changed |= is_redundant;
                return !is_redundant;
            }
            (Op::Arithmetic(op, mode), &[a, b]) => self.arithmetic(value, op, mode, a, b),
            (Op::Bits(bits), &[a, b]) => bitwise(bits, self.interval(a), self.interval(b)),
            (Op::Compare(comparison) | Op::CompareExact(comparison), &[a, b]) => {
                if self.interval(a).is_small() || self.interval(b).is_small() {
                    self.replace_op(value, Op::Compare(comparison));
                }
                self.facts.define(value, Interval::CONDITION);
                self.outcome(value)
                    .map_or(Interval::CONDITION, |holds| Interval::only(holds.into()))
            }
            (Op::Select, &[_, a, b]) => self.interval(a).join(self.interval(b)),
            (Op::NewVector(_), &[length]) => {
                self.facts.narrow(length, Interval::LENGTH);
                self.interval(length)
            }
            (Op::Length, &[vector]) => self.interval(vector).meet(Interval::LENGTH),
            (Op::Load(kind), &[address]) => Interval::of_kind(kind)
                .meet(self.known.contents.read(&Place::at(self.function[address].op))),
            (Op::ReadGlobal(global), _) => self.known.contents.read(&[Place::Global(global)]),
            (Op::Store(_), &[address, stored]) => {
                self.write(&Place::at(self.function[address].op), stored);
                Interval::ANY
            }
            (Op::DefineGlobal(global), &[defined]) => {
                self.write(&[Place::Global(global)], defined);
                Interval::ANY
            }
            _ => op.direct_callee().map_or(Interval::ANY, |callee| self.call(callee, &operands)),
        };
        self.facts.define(value, interval);
        if self.rewriting {
            self.subtract_for_remainder(block, value);
        }
        true
    }

    pub(super) fn is_in_bounds(&self, index: Value, length: Value) -> bool {
        self.interval(index).low >= 0 && self.facts.at_most(self.function, index, length, -1)
    }

    pub(super) fn interval(&self, value: Value) -> Interval {
        self.facts.interval(self.function, value)
    }

    fn replace_op(&mut self, value: Value, op: Op) {
        if self.rewriting && self.function[value].op != op {
            self.function[value].op = op;
            self.changed = true;
        }
    }

    /// Replaces each operand that is a number, and can be only one, by that number.
    fn substitute_constants(&mut self, value: Value) {
        let numbers = match self.function[value].op {
            Op::Arithmetic(..)
            | Op::Bits(_)
            | Op::Compare(_)
            | Op::CompareExact(_)
            | Op::NewVector(_) => 0..,
            Op::CheckIndex | Op::Element(..) => 1..,
            _ => return,
        };
        for index in numbers.start..self.function[value].operands.len() {
            let operand = self.function[value].operands[index];
            if let Some(number) = self.interval(operand).as_only() {
                let constant = self.function.constant(number);
                self.function[value].operands[index] = constant;
                self.changed |= constant != operand;
            }
        }
    }

    /// A natural number times a constant overflows above one limit. Checking that is cheaper than
    /// checking the product, and bounds the product for what follows.
    fn check_factor(&mut self, block: Block, product: Value) {
        let instruction = self.function[product].clone();
        if let (Op::Arithmetic(Arithmetic::Mul, Mode::Checked), &[a, b]) =
            (instruction.op, &instruction.operands[..])
            && let Some(factor @ 2..) = self.function.as_constant(b)
            && self.interval(a).low >= i64::MIN / factor
            && self.interval(a).high > i64::MAX / factor
        {
            let limit = self.function.constant(i64::MAX / factor);
            let fits = self.function.append(
                block,
                Op::Compare(Comparison::LessOrEqual),
                &[a, limit],
                instruction.site,
            );
            self.function.append(block, Op::Check(Fault::Overflow), &[fits], instruction.site);
            self.facts.assume(self.function, fits, true);
            self.replace_op(product, Op::Arithmetic(Arithmetic::Mul, Mode::Fits));
        }
    }

    /// A dividend that is less than twice its divisor, as when an index wraps round, needs one
    /// subtraction at most.
    fn subtract_for_remainder(&mut self, block: Block, remainder: Value) {
        let instruction = self.function[remainder].clone();
        if let (Op::Arithmetic(Arithmetic::Rem, Mode::Natural), &[a, b]) =
            (instruction.op, &instruction.operands[..])
            && self.function.as_constant(b).is_none_or(|divisor| divisor.count_ones() > 1)
            && (self.interval(a).high / 2 < self.interval(b).low
                || self.facts.at_most(self.function, a, b, 0))
        {
            let mut emit = |op| self.function.append(block, op, &[a, b], instruction.site);
            let is_less = emit(Op::Compare(Comparison::Less));
            let reduced = emit(Op::Arithmetic(Arithmetic::Sub, Mode::Fits));
            self.function.rewrite(remainder, Op::Select, &[is_less, a, reduced]);
            self.facts.compare(self.function, Comparison::Less, [remainder, b], false);
            self.changed = true;
        }
    }

    /// Whether a condition holds, if that is known.
    pub(super) fn outcome(&self, condition: Value) -> Option<bool> {
        if let Some(truth) = self.interval(condition).as_only() {
            return Some(truth != 0);
        }
        let (comparison, a, b, by_interval) =
            match (self.function[condition].op, &self.function[condition].operands[..]) {
                (Op::Compare(c), &[a, b]) => {
                    (c, a, b, self.interval(a).decide(c, self.interval(b)))
                }
                (Op::CompareExact(c), &[a, b]) => {
                    (c, a, b, self.interval(a).as_exact().decide(c, self.interval(b).as_exact()))
                }
                _ => return None,
            };
        let at_most =
            |a, b, offset| self.rewriting && self.facts.at_most(self.function, a, b, offset);
        let gap = i64::from(comparison == Comparison::Less);
        by_interval.or_else(|| match comparison {
            Comparison::Less | Comparison::LessOrEqual if at_most(a, b, -gap) => Some(true),
            Comparison::Less | Comparison::LessOrEqual => at_most(b, a, gap - 1).then_some(false),
            _ => (at_most(a, b, -1) || at_most(b, a, -1))
                .then_some(comparison == Comparison::NotEqual),
        })
    }

    fn arithmetic(
        &mut self,
        value: Value,
        op: Arithmetic,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Interval {
        let (x, y) = (self.interval(a), self.interval(b));
        let mut bounds = x.apply(op, y);
        let is_ordered =
            op == Arithmetic::Sub && bounds.low < 0 && self.facts.at_most(self.function, b, a, 0);
        if is_ordered {
            (bounds.low, bounds.high) = (0, bounds.high.max(0));
        }
        let is_natural = x.low >= 0 && y.low >= 0;
        let quotient_wraps = x.low == i64::MIN && y.contains(Interval::only(-1));
        let unchecked = if op.is_division() && is_natural { Mode::Natural } else { Mode::Fits };
        let (result, cheapest) = match bounds.in_a_word() {
            _ if mode.is_exact() => {
                let floor = Interval::new(if is_ordered { 0 } else { i64::MIN }, i64::MAX);
                let result = x.apply_exact(op, y).meet(floor);
                match [x, y, result].map(Interval::is_small) {
                    [true, true, true] => (result, unchecked),
                    _ if is_natural && result.low >= 0 => (result, Mode::ExactNatural),
                    _ => (result, mode),
                }
            }
            Some(result) if mode == Mode::Wrap && op == Arithmetic::Rem && quotient_wraps => {
                (result, mode)
            }
            Some(result) => (result, if mode == Mode::Natural { mode } else { unchecked }),
            None if mode == Mode::Wrap => (Interval::ANY, mode),
            None => (bounds.clamped(), mode),
        };
        self.replace_op(value, Op::Arithmetic(op, cheapest));
        result
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Value]) -> Interval {
        if callee == self.id {
            self.pass(arguments, Function::ENTRY, true);
        } else if self.is_last() {
            let passed: Vec<_> =
                arguments.iter().map(|&argument| self.interval(argument)).collect();
            let known = &mut self.known.arguments[callee];
            known.iter_mut().zip(&passed).for_each(|(known, &more)| *known = known.join(more));
            known.extend(&passed[known.len()..]);
        }
        self.known.contents.read(&[Place::Result(callee)])
    }
}

fn bitwise(bits: Bits, a: Interval, b: Interval) -> Interval {
    let are_conditions = Interval::CONDITION.contains(a.join(b));
    match bits {
        Bits::Xor if b == Interval::only(-1) => Interval::new(!a.high, !a.low),
        Bits::And if b.low >= 0 => Interval::new(0, b.high),
        _ if are_conditions => Interval::CONDITION,
        _ => Interval::ANY,
    }
}
