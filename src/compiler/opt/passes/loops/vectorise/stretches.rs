//! Lets a loop and its kernel take turns, when the kernel stops at [rare](super::rare) edges.
//!
//! ```text
//! Before             After
//! do  body           length = 32
//! while i < n        repeat
//!                        limit = min(n, i + length)
//!                        do body while i < limit
//!                        leave unless i < n
//!                        if the guard holds: i += kernel(...)
//!                        length = one chunk if the kernel went far, and else 2 * length
//! ```
//!
//! The scalar loop goes first, so a search that ends soon never pays for a call. If the edges turn
//! out not to be rare, its stretches double, and the calls that are wasted stay few.

use super::super::guard::Guard;
use crate::compiler::ir::Arithmetic::{Add, Mul};
use crate::compiler::ir::{
    Block, Cfg, Comparison, Edge, Function, Mode, Op, Terminator, Value, Values,
};
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::rewrite::copy;

/// A call that stops costs about as much as this many instructions of the scalar loop.
const CALL_SIZE: usize = 192;

/// The same in iterations. It is at least a chunk.
pub fn call_cost(function: &Function, counted: &CountedLoop) -> u32 {
    (CALL_SIZE / counted.size(function)).clamp(8, 32) as u32
}

pub struct Stretches {
    /// Reached after each stretch but the last, with the arguments of the next iteration.
    between: Block,
    /// Twice the length of that stretch.
    doubled: Value,
    call_cost: u32,
}

impl Stretches {
    /// Cuts a loop into stretches, each twice as long as the one before.
    pub fn new(function: &mut Function, cfg: &Cfg, counted: &CountedLoop) -> Self {
        let (header, site) = (counted.header(), function[counted.counter].site);
        let call_cost = call_cost(function, counted);
        let entry = copy::preheader(function, cfg, header);
        let start = copy::split_edges(function, &[entry], header);
        let (length, first_length) =
            (function.new_parameter(start), function.constant(call_cost.into()));
        function[entry].terminator.edges_mut()[0].arguments.push(first_length);

        let limit = limit(function, counted, start, length);
        let ended = end_at(function, counted, limit);

        let between = copy::split_edges(function, &[ended], header);
        let doubled =
            function.append(between, Op::Arithmetic(Add, Mode::Wrap), &[length, length], site);
        let edge = &mut function[between].terminator.edges_mut()[0];
        edge.block = start;
        edge.arguments.push(doubled);
        Self { between, doubled, call_cost }
    }

    /// Starts a guard between two stretches. It must finish with one more argument, the next length.
    pub fn guard<'a>(&self, function: &'a mut Function, counted: &'a CountedLoop) -> Guard<'a> {
        let first = Values::from_slice(&function[self.between].parameters);
        Guard::in_block(function, counted, self.between, &first, self.call_cost)
    }

    /// After a kernel that has run `done` iterations. A chunk is enough to pass what stopped it.
    pub fn next_length(&self, guard: &mut Guard, done: Value, chunk: u32) -> Value {
        let [cost, chunk] =
            [self.call_cost, chunk].map(|count| guard.function.constant(count.into()));
        let was_wasted = guard.emit(Op::Compare(Comparison::Less), &[done, cost]);
        guard.emit(Op::Select, &[was_wasted, self.doubled, chunk])
    }
}

/// Where a stretch ends. It is never beyond the end of the loop, even if the sum wraps.
fn limit(function: &mut Function, counted: &CountedLoop, start: Block, length: Value) -> Value {
    let (first, site) = (function[start].parameters[counted.position], function[length].site);
    let step = function.constant(counted.step);
    let mut emit = |op, operands: &[Value]| function.append(start, op, operands, site);
    let distance = emit(Op::Arithmetic(Mul, Mode::Wrap), &[length, step]);
    let far = emit(Op::Arithmetic(Add, Mode::Wrap), &[first, distance]);
    if counted.is_open {
        return far;
    }
    let is_short = emit(Op::Compare(Comparison::Less), &in_order(counted, far, counted.end));
    emit(Op::Select, &[is_short, far, counted.end])
}

/// Makes the loop end at `limit`. Gives the block from which it would then go on.
fn end_at(function: &mut Function, counted: &CountedLoop, limit: Value) -> Block {
    let (mut latch, ended) = (counted.latch, function.new_block(0));
    let again = function[latch].terminator.edges()[counted.side].clone();
    if counted.is_open {
        latch = function.new_block(0);
        function[counted.latch].terminator.edges_mut()[counted.side] = Edge::new(latch, &[]);
        function[ended].terminator = Terminator::Jump(again.clone());
    } else if let Terminator::Branch(test, edges) = function[latch].terminator.clone() {
        // The test of the limit implies that of the end, which can leave the loop.
        let test = copy::copy_instruction(function, test, &mut Default::default());
        function[ended].instructions.push(test);
        function[ended].terminator = Terminator::Branch(test, edges);
    }
    let comparison = if counted.includes_end { Comparison::LessOrEqual } else { Comparison::Less };
    let (operands, site) = (in_order(counted, counted.tested, limit), function[limit].site);
    let goes_on = function.append(latch, Op::Compare(comparison), &operands, site);
    function[latch].terminator = Terminator::Branch(goes_on, [again, Edge::new(ended, &[])]);
    ended
}

/// The operands of a test that the counter comes to `earlier` before `later`.
fn in_order(counted: &CountedLoop, earlier: Value, later: Value) -> [Value; 2] {
    if counted.step > 0 { [earlier, later] } else { [later, earlier] }
}
