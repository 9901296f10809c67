//! The tests before a counted loop that make a faster version of it safe to run. If one of them
//! fails, the original loop runs, and reports any error where it happens.
//!
//! ```text
//! In the loop                In the guard, for a loop that adds 1 to i
//! check_index v, i, length   0 <= first i < length, and 0 <= last i < length
//! add.checked i, k           first i and first i + k are far from the ends of the word
//! check c                    c, if it is invariant
//! ```
//!
//! The guard covers every iteration but the last, which is always left to the original loop. Its
//! own arithmetic wraps, so it also makes sure that the counter and the trip count are *small*.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::ir::Arithmetic::{self, Add, Div, Mul, Sub};
use crate::compiler::ir::{Block, Cfg, Edge, Function, Mode, Op, Terminator, Value, Values};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::rewrite::copy;

/// The counter moves by less than 2^40 in all, so an induction variable moves by less than 2^57.
/// One that starts within ±2^61 is *small*, and cannot overflow.
pub const DISTANCE_BITS: u32 = 40;
pub const SMALL_BITS: u32 = 61;

pub struct Guard<'a> {
    pub function: &'a mut Function,
    counted: &'a CountedLoop,
    /// Where the next instruction goes. It is reached if all the tests so far hold.
    block: Block,
    /// The way to the original loop.
    skip: Edge,
    /// The number of the last iteration that is covered, from 0.
    pub last_iteration: Value,
    /// What the values of the loop are on its first iteration.
    first_values: FxHashMap<Value, Value>,
    /// The values known to be small, and the pairs of a vector and an index known to be in bounds.
    small: FxHashSet<Value>,
    in_bounds: FxHashSet<[Value; 2]>,
}

impl<'a> Guard<'a> {
    /// Starts a guard in front of the loop, that covers at least `iterations` iterations.
    pub fn new(
        function: &'a mut Function,
        cfg: &Cfg,
        counted: &'a CountedLoop,
        iterations: u32,
    ) -> Self {
        let entering = counted.entry_arguments(function, cfg).map(Values::from_slice);
        let block = copy::preheader(function, cfg, counted.header());
        // The first values that are constants decide some of the tests.
        let mut first = Values::from_slice(&function[block].parameters);
        for (first, passed) in first.iter_mut().zip(entering.unwrap_or_default()) {
            if function.as_constant(passed).is_some() {
                *first = passed;
            }
        }
        Self::in_block(function, counted, block, &first, iterations)
    }

    /// The same in a block that jumps on to the loop, whose variables then start from `first`.
    pub fn in_block(
        function: &'a mut Function,
        counted: &'a CountedLoop,
        block: Block,
        first: &[Value],
        iterations: u32,
    ) -> Self {
        let skip = function[block].terminator.edges()[0].clone();
        let parameters = function[counted.header()].parameters.iter().copied();
        let first_values = parameters.zip(first.iter().copied()).collect();
        let (small, in_bounds) = Default::default();
        let mut guard = Self {
            function,
            counted,
            block,
            skip,
            last_iteration: counted.end,
            first_values,
            small,
            in_bounds,
        };
        guard.count_iterations(iterations);
        guard
    }

    fn count_iterations(&mut self, at_least: u32) {
        let counted = self.counted;
        let first = self.first(counted.counter);
        let tested = self.with_constant(Add, first, counted.offset + counted.step.signum());
        let [from, to] =
            if counted.step > 0 { [tested, counted.end] } else { [counted.end, tested] };
        let distance = self.arithmetic(Sub, to, from);
        let spare =
            self.with_constant(Add, distance, -counted.step.abs() * i64::from(at_least - 1));
        let most = self.function.constant(1 << DISTANCE_BITS);
        self.require(Op::Below, [spare, most]);
        let step = self.function.constant(counted.step.abs());
        self.last_iteration = self.emit(Op::Arithmetic(Div, Mode::Natural), &[distance, step]);
    }

    /// Ends the guard with a jump on to the loop. Gives the block that has that jump, and
    /// the first values that were computed.
    pub fn finish(self, arguments: Option<Values>) -> (Block, FxHashMap<Value, Value>) {
        let edge = Edge { arguments: arguments.unwrap_or(self.skip.arguments), ..self.skip };
        self.function[self.block].terminator = Terminator::Jump(edge);
        (self.block, self.first_values)
    }

    /// Computes what `value` is on the first iteration. It must depend only on values with a step.
    pub fn first(&mut self, value: Value) -> Value {
        if !self.counted.defines(value) {
            return value;
        }
        if let Some(&known) = self.first_values.get(&value) {
            return known;
        }
        let (op, operands) = (self.function[value].op, self.function[value].operands.clone());
        let first = match (op, &operands[..]) {
            (Op::Arithmetic(op, _), &[a, b, ..]) => {
                let [a, b] = [a, b].map(|operand| self.first(operand));
                self.arithmetic(op, a, b)
            }
            _ => {
                if let Op::Load(_) = op {
                    self.require_valid_address(operands[0]);
                }
                let operands: Values = operands.iter().map(|&used| self.first(used)).collect();
                self.emit(op, &operands)
            }
        };
        self.first_values.insert(value, first);
        first
    }

    /// Makes sure that none of the loop's [predictable checks](CountedLoop::predictable_checks) fails.
    /// Every guard must do so, since this also tests the counter.
    pub fn prove(&mut self, checks: &[Value]) {
        // An index that is in bounds is small too, which saves tests for the arithmetic.
        let (indices, others): (Vec<&Value>, Vec<&Value>) =
            checks.iter().partition(|&&check| self.function[check].op == Op::CheckIndex);
        for &check in indices {
            let [vector, index, length] =
                [0, 1, 2].map(|place| self.function[check].operands[place]);
            let length = self.first(length);
            self.require_index(vector, index, length);
        }
        self.require_small(self.counted.counter);
        for &check in others {
            let operands = self.function[check].operands.clone();
            match (self.function[check].op, &operands[..]) {
                (Op::Arithmetic(Mul, _), &[a, b, ..]) => self.require_product_fits(a, b),
                (Op::Arithmetic(..), &[a, b, ..]) => self.require_sum_fits(check, a, b),
                _ => {
                    let holds = self.first(operands[0]);
                    self.require_condition(holds);
                }
            }
        }
    }

    /// Makes sure that an address can be read on every iteration, even those that would not read it.
    pub fn require_valid_address(&mut self, address: Value) {
        if let (Op::Element(..), &[vector, index]) =
            (self.function[address].op, &self.function[address].operands[..])
        {
            let first = self.first(vector);
            let length = self.emit(Op::Length, &[first]);
            self.require_index(vector, index, length);
        }
    }

    /// Makes sure that `0 <= index < length` on every iteration.
    pub fn require_index(&mut self, vector: Value, index: Value, length: Value) {
        if !self.in_bounds.insert([vector, index]) {
            return;
        }
        let (first, step) = (self.first(index), self.counted.step_of(index).unwrap_or(0));
        if step <= 0
            || !self.function.as_constant(first).is_some_and(|first| (0..1 << 32).contains(&first))
        {
            self.require(Op::Below, [first, length]);
        }
        if step != 0 {
            let last = self.advanced(index, self.last_iteration);
            self.require(Op::Below, [last, length]);
        }
        self.small.insert(self.without_offset(index));
    }

    /// A sum that wraps is only small if both its operands are near an end of the word.
    fn require_sum_fits(&mut self, sum: Value, a: Value, b: Value) {
        let moves = |value| self.counted.step_of(value) != Some(0);
        let (needs_a, needs_b) = (moves(a) || !moves(b), moves(b));
        for (value, is_needed) in [(a, needs_a), (b, needs_b), (sum, true)] {
            if is_needed {
                self.require_small(value);
            }
        }
    }

    fn require_product_fits(&mut self, a: Value, b: Value) {
        let factor = self.function.as_constant(b);
        match factor.map(|factor| u64::BITS - factor.unsigned_abs().leading_zeros()) {
            Some(bits @ 0..32) => self.require_within(a, SMALL_BITS - bits),
            _ => [a, b].into_iter().for_each(|factor| self.require_within(factor, 31)),
        }
    }

    fn require_small(&mut self, value: Value) {
        let value = self.without_offset(value);
        if self.small.insert(value) {
            self.require_within(value, SMALL_BITS);
        }
    }

    /// A small value with a 32-bit offset is still far from the ends of the word.
    fn without_offset(&self, value: Value) -> Value {
        match self.function.as_offset(value) {
            Some((base, offset)) if i32::try_from(offset).is_ok() => base,
            _ => value,
        }
    }

    /// Makes sure that `-2^bits <= value < 2^bits` on the first iteration.
    pub fn require_within(&mut self, value: Value, bits: u32) {
        let first = self.first(value);
        let (biased, limit) =
            (self.with_constant(Add, first, 1 << bits), self.function.constant(2 << bits));
        self.require(Op::Below, [biased, limit]);
    }

    pub fn require(&mut self, comparison: Op, operands: [Value; 2]) {
        let holds = self.emit(comparison, &operands);
        self.require_condition(holds);
    }

    pub fn require_condition(&mut self, holds: Value) {
        let next = self.function.new_block(0);
        let edges = [Edge::new(next, &[]), self.skip.clone()];
        self.function[std::mem::replace(&mut self.block, next)].terminator =
            Terminator::Branch(holds, edges);
    }

    /// What an induction variable is after that many iterations.
    pub fn advanced(&mut self, value: Value, iterations: Value) -> Value {
        let first = self.first(value);
        match self.counted.step_of(value).unwrap_or(0) {
            -1 => self.arithmetic(Sub, first, iterations),
            step => {
                let change = self.with_constant(Mul, iterations, step);
                self.arithmetic(Add, first, change)
            }
        }
    }

    pub fn with_constant(&mut self, op: Arithmetic, value: Value, number: i64) -> Value {
        let number = self.function.constant(number);
        self.arithmetic(op, value, number)
    }

    pub fn arithmetic(&mut self, op: Arithmetic, a: Value, b: Value) -> Value {
        let constants = self.function.as_constant(a).zip(self.function.as_constant(b));
        match constants.and_then(|(a, b)| op.apply(a, b)) {
            Some(result) => self.function.constant(result as i64),
            None => self.emit(Op::Arithmetic(op, Mode::Wrap), &[a, b]),
        }
    }

    pub fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.function.append(self.block, op, operands, self.function[self.counted.counter].site)
    }
}
