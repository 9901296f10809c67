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
//! The tests before the main loop are its [guard](super::guard). It also takes over the invariant
//! checks that `hoist` had to leave in the loop.

use rustc_hash::FxHashMap;

use super::columns;
use super::guard::Guard;
use crate::compiler::ir::{
    Arithmetic, Block, Cfg, Comparison, Edge, Function, Mode, Op, Terminator, Value, ssa,
};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::analysis::prediction;
use crate::compiler::opt::passes::Context;
use crate::compiler::opt::rewrite::copy;

/// The largest loop that is copied for the sake of its checks alone.
const MAX_SIZE: usize = 100;

/// The most instructions that several copies of a body may have, and the most copies.
const MAX_UNROLLED_SIZE: usize = 40;
const MAX_FACTOR: usize = 4;

const WRAPPING_ADD: Op = Op::Arithmetic(Arithmetic::Add, Mode::Wrap);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut loops = CountedLoop::all(function, &cfg, &context.effects);
    loops.retain(|counted| {
        !context.finished_loops.contains(&counted.counter) && !follows_links(function, counted)
    });
    // A guard may use values of the loop before it, so all are built before any value is exported.
    let plans: Vec<_> = loops
        .into_iter()
        .filter_map(|counted| Plan::new(function, &cfg, context, counted))
        .collect();
    if plans.is_empty() {
        return false;
    }
    let regions: Vec<_> = plans.iter().map(|plan| plan.counted.blocks.clone()).collect();
    copy::export_values(function, &regions);
    plans.iter().for_each(|plan| plan.add_main_loop(function));
    ssa::construct(function);
    true
}

/// Whether the loop goes over a list of indices whose length is data too, as over the neighbours of
/// a node. Its end is hard to predict, and two loops would have that problem twice.
fn follows_links(function: &Function, counted: &CountedLoop) -> bool {
    let is_cell = |value| prediction::is_cell(function, value);
    let end = &function[counted.end];
    (is_cell(counted.end) || (end.op == Op::Length && is_cell(end.operands[0])))
        && counted.instructions(function).any(|value| {
            function[value].op == Op::CheckIndex && is_cell(function[value].operands[1])
        })
}

struct Plan {
    counted: CountedLoop,
    /// How many iterations the main loop takes at a time.
    factor: usize,
    /// The block that is reached when the main loop is safe to run.
    guard_block: Block,
    /// The checks that the guard makes, and the invariants that it computes.
    proved: Vec<Value>,
    first_values: FxHashMap<Value, Value>,
    /// The bounds checks of rows, of which the guard makes all but the test that the row is set.
    row_checks: Vec<Value>,
    /// The main loop goes on while the counter is short of this.
    limit: Value,
}

impl Plan {
    /// Builds the guard, if the loop is worth splitting.
    fn new(
        function: &mut Function,
        cfg: &Cfg,
        context: &mut Context,
        counted: CountedLoop,
    ) -> Option<Self> {
        // Beside a call, the tests of a loop cost nothing.
        let has_call = counted.instructions(function).any(|value| function[value].op.is_call());
        let size = Some(counted.size(function)).filter(|&size| size <= MAX_SIZE && !has_call)?;
        let proved = counted.predictable_checks(function, false);
        let is_hoisted = |&value: &Value| {
            counted.step_of(value) == Some(0)
                && matches!(function[value].op, Op::Arithmetic(..) | Op::Load(_))
        };
        let invariants: Vec<_> = counted.instructions(function).filter(is_hoisted).collect();
        let checks =
            proved.iter().filter(|&&check| !matches!(function[check].op, Op::Arithmetic(..)));
        let row_checks = columns::checks(function, &counted);
        let saved = checks.count() + invariants.len() + 2 * row_checks.len();
        let factor = (MAX_UNROLLED_SIZE / size.saturating_sub(saved).max(1)).clamp(1, MAX_FACTOR);
        if factor == 1 && saved <= 1 {
            return None;
        }
        let mut guard = Guard::new(function, cfg, &counted, factor as u32);
        guard.prove(&proved);
        columns::prove(&mut guard, context, &row_checks);
        for invariant in invariants {
            guard.first(invariant);
        }
        let short_of_end = counted.offset + counted.step * (factor as i64 - 1);
        let limit = guard.with_constant(Arithmetic::Add, counted.end, -short_of_end);
        let (guard_block, first_values) = guard.finish(None);
        Some(Self { counted, factor, guard_block, proved, first_values, row_checks, limit })
    }

    fn add_main_loop(&self, function: &mut Function) {
        let (header, mut previous, mut first) = (self.counted.header(), self.guard_block, None);
        let mut inductions = FxHashMap::default();
        for iteration in 0..self.factor {
            let (copy, latch) = self.copy_iteration(function, iteration as i64, &mut inductions);
            copy::redirect(function, previous, header, copy);
            first.get_or_insert(copy);
            previous = latch;
        }
        self.close_loop(function, first.unwrap_or(header), previous);
    }

    /// Copies the body without its proved checks and its test. Gives the header and the latch of
    /// the copy, which jumps to the original header.
    fn copy_iteration(
        &self,
        function: &mut Function,
        iteration: i64,
        inductions: &mut FxHashMap<Value, Value>,
    ) -> (Block, Block) {
        let blocks = &self.counted.blocks;
        let copies = copy::copy_loop_body(function, blocks);
        let mut latch = copies[0];
        for (&original, &copy) in blocks.iter().zip(&copies) {
            let new = std::mem::take(&mut function[copy].instructions);
            for (old, new) in function[original].instructions.clone().into_iter().zip(new) {
                if self.row_checks.contains(&old) {
                    columns::check_is_set(function, copy, new);
                } else if self.simplify(function, old, new) {
                    function[copy].instructions.push(new);
                }
                if self.counted.unconditional.contains(&original) {
                    self.offset_from_first(function, [old, new], iteration, inductions);
                }
            }
            if original == self.counted.latch {
                let back_edge = function[copy].terminator.edges()[self.counted.side].clone();
                function[copy].terminator = Terminator::Jump(back_edge);
                latch = copy;
            }
        }
        (copies[0], latch)
    }

    /// Takes from the copy `new` what the guard has done for it, and says whether it is still needed.
    fn simplify(&self, function: &mut Function, old: Value, new: Value) -> bool {
        let hoisted = self.first_values.get(&old).filter(|_| self.counted.step_of(old) == Some(0));
        match (function[new].op, hoisted) {
            (Op::Arithmetic(..) | Op::Load(_), Some(&hoisted)) => {
                let zero = function.constant(0);
                function.rewrite(new, WRAPPING_ADD, &[hoisted, zero]);
            }
            _ if !self.proved.contains(&old) => {}
            (Op::Arithmetic(op, _), _) => {
                function[new].op = Op::Arithmetic(op, Mode::Wrap);
                function[new].operands.truncate(2);
            }
            _ => return false,
        }
        true
    }

    /// Makes an induction variable a constant offset from its first copy, which addresses absorb.
    fn offset_from_first(
        &self,
        function: &mut Function,
        [old, new]: [Value; 2],
        iteration: i64,
        first_copies: &mut FxHashMap<Value, Value>,
    ) {
        let Some(step) = self.counted.step_of(old).filter(|&step| step != 0) else { return };
        let first = *first_copies.entry(old).or_insert(new);
        if first != new {
            let offset = function.constant(step * iteration);
            function.rewrite(new, WRAPPING_ADD, &[first, offset]);
        }
    }

    /// Makes `latch` go back to `first` until the limit, and on to the original loop after that.
    fn close_loop(&self, function: &mut Function, first: Block, latch: Block) {
        let leave = function[latch].terminator.edges()[0].clone();
        let again = Edge::new(first, &leave.arguments);
        let next = leave.arguments[self.counted.position];
        let operands = if self.counted.step > 0 { [next, self.limit] } else { [self.limit, next] };
        let goes_on =
            function.append(latch, Op::Compare(Comparison::Less), &operands, function[next].site);
        function[latch].terminator = Terminator::Branch(goes_on, [again, leave]);
    }
}
