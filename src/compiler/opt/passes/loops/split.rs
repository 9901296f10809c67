//! Splits a [counted](super::counted) loop in two. The first part takes several turns at a time,
//! with no test between them and none of the bounds checks that follow the counter. The second is
//! the loop as it was, which takes the last turns.
//!
//! An index that follows the counter is within bounds on every turn if it is on the first and the
//! last. If it is not, the first part is skipped, and the second reports the error where it happens.

use rustc_hash::FxHashSet;

use super::unroll;
use crate::compiler::ir::Comparison::{Less, LessOrEqual};
use crate::compiler::ir::{
    Arithmetic, Block, Cfg, Comparison, Edge, Function, Mode, Op, Terminator, Value, ssa,
};
use crate::compiler::opt::Context;
use crate::compiler::opt::analysis::counted_loop::{Counted, Index};
use crate::compiler::opt::rewrite::copy;

/// The largest loop that is copied for the sake of its bounds checks alone.
const MAX_SIZE: usize = 100;

pub fn run(function: &mut Function, _: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut loops = Counted::all(function, &cfg);
    loops.retain(|counted| turns(function, counted) > 0);
    if loops.is_empty() {
        return false;
    }
    // An entrance may use values of the loop before it, so all are built before any is isolated.
    let plans: Vec<_> = loops
        .iter()
        .map(|counted| {
            let turns = turns(function, counted);
            (turns, Entrance::build(function, &cfg, counted, turns))
        })
        .collect();
    copy::isolate(function, &loops.iter().map(|each| each.blocks.clone()).collect::<Vec<_>>());
    for (counted, (turns, (entrance, limit))) in loops.iter().zip(plans) {
        add_first_part(function, counted, turns, entrance, limit);
    }
    ssa::construct(function);
    true
}

/// How many turns the first part takes at a time: none if the loop is not worth splitting.
fn turns(function: &Function, counted: &Counted) -> usize {
    let size = unroll::size(function, &counted.blocks).filter(|&size| size <= MAX_SIZE);
    let turns = size.map_or(0, |size| unroll::turns(size - counted.checks.len()).max(1));
    if turns > 1 || counted.checks.len() > 1 { turns } else { 0 }
}

/// Sends `entrance` through `turns` copies of the loop, for as long as the counter is short of `limit`.
fn add_first_part(
    function: &mut Function,
    counted: &Counted,
    turns: usize,
    entrance: Block,
    limit: Value,
) {
    let (header, mut previous, mut first) = (counted.blocks[0], entrance, None);
    let proved: FxHashSet<Value> = counted.checks.iter().map(|&(check, _)| check).collect();
    for _ in 0..turns {
        let copies = copy::copy_blocks(function, &counted.blocks);
        copy::redirect(function, previous, header, copies[0]);
        first.get_or_insert(copies[0]);
        for (&original, &block) in counted.blocks.iter().zip(&copies) {
            let kept = function[original].instructions.iter().zip(&function[block].instructions);
            function[block].instructions =
                kept.filter(|(value, _)| !proved.contains(value)).map(|(_, &copy)| copy).collect();
            for (&old, &new) in counted.blocks.iter().zip(&copies).skip(1) {
                copy::redirect(function, block, old, new);
            }
            if original == counted.latch {
                let onward = function[block].terminator.edges()[counted.side].clone();
                function[onward.arguments[counted.position]].op =
                    Op::Arithmetic(Arithmetic::Add, Mode::Fits);
                function[block].terminator = Terminator::Jump(onward);
                previous = block;
            }
        }
    }
    let leave = function[previous].terminator.edges()[0].clone();
    let again = Edge::new(first.unwrap_or(header), &leave.arguments);
    let operands = in_order(counted.step > 0, leave.arguments[counted.position], limit);
    let site = function[operands[0]].site;
    let goes_on = function.append(previous, Op::Compare(Less), &operands, site);
    function[previous].terminator = Terminator::Branch(goes_on, [again, leave]);
}

fn in_order(rising: bool, earlier: Value, later: Value) -> [Value; 2] {
    if rising { [earlier, later] } else { [later, earlier] }
}

/// The tests that lead to the first part. Their arithmetic wraps, so each result is compared with
/// another that it would have passed by wrapping.
struct Entrance<'f> {
    function: &'f mut Function,
    block: Block,
    /// The way to the second part.
    skip: Edge,
}

impl<'f> Entrance<'f> {
    /// Gives the block that is reached if all is well, and the value at which the first part stops.
    fn build(
        function: &'f mut Function,
        cfg: &Cfg,
        counted: &Counted,
        turns: usize,
    ) -> (Block, Value) {
        let header = counted.blocks[0];
        let block = copy::preheader(function, cfg, header);
        let skip = function[block].terminator.edges()[0].clone();
        let first = skip.arguments[counted.position];
        let mut entrance = Self { function, block, skip };
        let (step, rising) = (counted.step, counted.step > 0);
        let limit = entrance.add(counted.end, -step * turns as i64);
        entrance.require(Less, in_order(rising, first, limit));
        entrance.require(Less, in_order(rising, limit, counted.end));
        let last = entrance.add(counted.end, -step - step.signum());
        let zero = entrance.function.constant(0);
        for (check, index) in &counted.checks {
            let length = entrance.function[*check].operands[2];
            let ends = in_order(rising == index.rises(), first, last);
            let [low, high] = ends.map(|count| entrance.index_at(index, count));
            entrance.require(LessOrEqual, [zero, low]);
            entrance.require(LessOrEqual, [low, high]);
            entrance.require(Less, [high, length]);
        }
        entrance.function[entrance.block].terminator = Terminator::Jump(entrance.skip);
        (entrance.block, limit)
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
