//! Splits a counted loop in two. The *main loop* takes several iterations at a time, with no test
//! between them and none of the bounds checks that follow the counter. The original loop then takes
//! the last iterations.
//!
//! ```text
//! Before                           After
//! do  check i; v[i] = 0; i += 1    if 0 <= i and n - 1 < length and i < n - 2:
//! while i < n                          do  v[i] = 0; v[i + 1] = 0; i += 2
//!                                      while i < n - 2
//!                                  do  check i; v[i] = 0; i += 1
//!                                  while i < n
//! ```
//!
//! An index that follows the counter is within bounds on every iteration if it is on the first and
//! the last. If it is not, the main loop is skipped, and the original reports the error where it
//! happens.

use super::unroll;
use crate::compiler::ir::Comparison::{Less, LessOrEqual};
use crate::compiler::ir::{
    Arithmetic, Block, Cfg, Comparison, Edge, Function, Mode, Op, Terminator, Value, ssa,
};
use crate::compiler::opt::analysis::counted_loop::{CountedLoop, Index};
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// The largest loop that is copied for the sake of its bounds checks alone.
const MAX_SIZE: usize = 100;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut plans = Vec::new();
    // A guard may use values of the loop before it, so all are built before any value is exported.
    for counted in CountedLoop::all(function, &cfg) {
        if let Some(factor) = unroll_factor(function, &counted) {
            let (guard_block, limit) = Guard::build(function, &cfg, &counted, factor);
            plans.push(Plan { counted, factor, guard_block, limit });
        }
    }
    if plans.is_empty() {
        return false;
    }
    let regions: Vec<_> = plans.iter().map(|plan| plan.counted.blocks.clone()).collect();
    copy::export_values(function, &regions);
    plans.iter().for_each(|plan| plan.add_main_loop(function));
    ssa::construct(function);
    true
}

/// How many iterations the main loop takes at a time, if the loop is worth splitting.
fn unroll_factor(function: &Function, counted: &CountedLoop) -> Option<usize> {
    let size = unroll::size(function, &counted.blocks).filter(|&size| size <= MAX_SIZE)?;
    let factor = unroll::unroll_factor(size - counted.checks.len()).max(1);
    (factor > 1 || counted.checks.len() > 1).then_some(factor)
}

struct Plan {
    counted: CountedLoop,
    factor: usize,
    /// The block that is reached when the main loop is safe to run.
    guard_block: Block,
    /// The main loop goes on while the counter is short of this.
    limit: Value,
}

impl Plan {
    fn add_main_loop(&self, function: &mut Function) {
        let header = self.counted.blocks[0];
        let (first, mut latch) = self.copy_iteration(function);
        copy::redirect(function, self.guard_block, header, first);
        for _ in 1..self.factor {
            let (next, next_latch) = self.copy_iteration(function);
            copy::redirect(function, latch, header, next);
            latch = next_latch;
        }
        self.close_loop(function, first, latch);
    }

    /// Copies the body without its checks and its test. Gives the header and the latch of the
    /// copy, which jumps to the original header.
    fn copy_iteration(&self, function: &mut Function) -> (Block, Block) {
        let blocks = &self.counted.blocks;
        let copies = copy::copy_blocks(function, blocks);
        let mut latch = copies[0];
        for (&original, &copy) in blocks.iter().zip(&copies) {
            self.drop_proved_checks(function, original, copy);
            for (&old, &new) in blocks.iter().zip(&copies).skip(1) {
                copy::redirect(function, copy, old, new);
            }
            if original == self.counted.latch {
                self.drop_exit_test(function, copy);
                latch = copy;
            }
        }
        (copies[0], latch)
    }

    fn drop_proved_checks(&self, function: &mut Function, original: Block, copy: Block) {
        let is_proved = |value: Value| self.counted.checks.iter().any(|&(check, _)| check == value);
        let pairs = function[original].instructions.iter().zip(&function[copy].instructions);
        function[copy].instructions =
            pairs.filter(|&(&old, _)| !is_proved(old)).map(|(_, &new)| new).collect();
    }

    /// The counter is short of the end, so it neither leaves the loop nor overflows.
    fn drop_exit_test(&self, function: &mut Function, latch: Block) {
        let back_edge = function[latch].terminator.edges()[self.counted.side].clone();
        function[back_edge.arguments[self.counted.position]].op =
            Op::Arithmetic(Arithmetic::Add, Mode::Fits);
        function[latch].terminator = Terminator::Jump(back_edge);
    }

    /// Makes `latch` go back to `first` until the limit, and on to the original loop after that.
    fn close_loop(&self, function: &mut Function, first: Block, latch: Block) {
        let leave = function[latch].terminator.edges()[0].clone();
        let again = Edge::new(first, &leave.arguments);
        let operands =
            in_order(self.counted.step > 0, leave.arguments[self.counted.position], self.limit);
        let site = function[operands[0]].site;
        let goes_on = function.append(latch, Op::Compare(Less), &operands, site);
        function[latch].terminator = Terminator::Branch(goes_on, [again, leave]);
    }
}

fn in_order(rising: bool, earlier: Value, later: Value) -> [Value; 2] {
    if rising { [earlier, later] } else { [later, earlier] }
}

/// The tests that lead to the main loop. Their arithmetic wraps, so each result is compared with
/// another that it would have passed by wrapping.
struct Guard<'f> {
    function: &'f mut Function,
    block: Block,
    /// The way to the original loop.
    skip: Edge,
}

impl<'f> Guard<'f> {
    /// Gives the block that is reached if all is well, and the value at which the main loop stops.
    fn build(
        function: &'f mut Function,
        cfg: &Cfg,
        counted: &CountedLoop,
        factor: usize,
    ) -> (Block, Value) {
        let header = counted.blocks[0];
        let block = copy::preheader(function, cfg, header);
        let skip = function[block].terminator.edges()[0].clone();
        let first = skip.arguments[counted.position];
        let mut guard = Self { function, block, skip };
        let (step, rising) = (counted.step, counted.step > 0);
        let limit = guard.add(counted.end, -step * factor as i64);
        guard.require(Less, in_order(rising, first, limit));
        guard.require(Less, in_order(rising, limit, counted.end));
        let last = guard.add(counted.end, -step - step.signum());
        let zero = guard.function.constant(0);
        for (check, index) in &counted.checks {
            let length = guard.function[*check].operands[2];
            let ends = in_order(rising == index.rises(), first, last);
            let [low, high] = ends.map(|count| guard.index_at(index, count));
            guard.require(LessOrEqual, [zero, low]);
            guard.require(LessOrEqual, [low, high]);
            guard.require(Less, [high, length]);
        }
        guard.function[guard.block].terminator = Terminator::Jump(guard.skip);
        (guard.block, limit)
    }

    fn emit(&mut self, op: Op, operands: &[Value]) -> Value {
        self.function.append(self.block, op, operands, self.function.site)
    }

    fn add(&mut self, value: Value, number: i64) -> Value {
        let number = self.function.constant(number);
        self.emit(Op::Arithmetic(Arithmetic::Add, Mode::Wrap), &[value, number])
    }

    fn require(&mut self, comparison: Comparison, operands: [Value; 2]) {
        let (holds, next) =
            (self.emit(Op::Compare(comparison), &operands), self.function.new_block(0));
        let edges = [Edge::new(next, &[]), self.skip.clone()];
        self.function[std::mem::replace(&mut self.block, next)].terminator =
            Terminator::Branch(holds, edges);
    }

    fn index_at(&mut self, index: &Index, count: Value) -> Value {
        index.steps.iter().fold(count, |inner, &(op, operands)| {
            self.emit(Op::Arithmetic(op, Mode::Wrap), &operands.map(|known| known.unwrap_or(inner)))
        })
    }
}
