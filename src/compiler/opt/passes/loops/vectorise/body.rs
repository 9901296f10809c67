//! Translates the body of a loop into a kernel.
//!
//! Every lane runs every block. A branch becomes a mask, a block parameter a select, and a store
//! under a branch writes back the old contents in the lanes that do not take it. An edge that leaves
//! the loop, or that has been left out of it, is *rare*: the kernel stops if a lane takes it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lanes::{Condition, Lanes};
use super::plan::{Cells, Plan, Reduction};
use super::reductions::{Dependence, Reductions};
use crate::compiler::ir::kernel::{Carried, LaneOp, MAX_STREAMS, Node, VectorOp};
use crate::compiler::ir::{
    Arithmetic, Bits, Block, Comparison, Function, Mode, Op, Terminator, Value,
};
use crate::compiler::opt::analysis::contents::Contents;
use crate::compiler::opt::analysis::counted_loop::CountedLoop;
use crate::compiler::opt::analysis::interval::Interval;

/// Each lane's share of a sum stays within ±2^58, so all of them and a small first value fit
/// in a word, in whatever order they are added. Terms this tiny cannot take it much further.
const SHARE_BITS: u32 = 58;
const TINY_TERMS: Interval = Interval::new(-256, 256);

pub struct Body<'a> {
    pub function: &'a Function,
    pub counted: &'a CountedLoop,
    pub memory: &'a Contents,
    pub lanes: Lanes,
    pub reductions: Reductions,
    /// The values whose first value the kernel is given, from the second slot on.
    pub inputs: Vec<Value>,
    /// The variable or the load that each reduction starts from, and its place in the kernel.
    pub accumulators: Vec<(Value, usize)>,
    pub cells: Vec<Cells>,
    /// Where the current block runs, unless that is in every lane.
    pub mask: Option<Condition>,
    pub has_stored: bool,
    pub takes_turns: bool,
    /// The reductions that something is added to. Only for a sum does a share tell if that fits.
    summed: FxHashSet<usize>,
    words: FxHashMap<Value, Node>,
    conditions: FxHashMap<Value, Condition>,
    /// For each block, the edges that lead to it.
    incoming: FxHashMap<Block, Vec<MaskedEdge<'a>>>,
}

/// The lanes that take an edge, unless all do, and its arguments.
type MaskedEdge<'a> = (Option<Condition>, &'a [Value]);

/// Gives `None` if the loop has no vector form.
pub fn translate(
    function: &Function,
    counted: &CountedLoop,
    memory: &Contents,
    lanes: Lanes,
) -> Option<Plan> {
    let mut body = Body {
        function,
        counted,
        memory,
        lanes,
        reductions: Reductions::default(),
        inputs: Vec::new(),
        accumulators: Vec::new(),
        cells: Vec::new(),
        mask: None,
        has_stored: false,
        takes_turns: false,
        summed: FxHashSet::default(),
        words: FxHashMap::default(),
        conditions: FxHashMap::default(),
        incoming: FxHashMap::default(),
    };
    body.find_cells()?;
    let checks = counted.predictable_checks(function, true);
    let exit_test =
        function[counted.latch].terminator.tested_or_returned().filter(|_| !counted.is_open);
    let skipped: FxHashSet<Value> = checks.iter().copied().chain(exit_test).collect();
    for &block in &counted.blocks {
        body.enter(block)?;
        for &value in &function[block].instructions {
            if counted.step_of(value).is_none() && !skipped.contains(&value) {
                body.instruction(value)?;
            }
        }
        body.leave(block)?;
    }
    body.finish(checks)
}

impl Body<'_> {
    fn enter(&mut self, block: Block) -> Option<()> {
        let parameters = &self.function[block].parameters;
        if block == self.counted.header() {
            for &parameter in parameters.iter().filter(|&&p| self.counted.step_of(p).is_none()) {
                let node = self.accumulator(parameter);
                self.words.insert(parameter, node);
            }
            return Some(());
        }
        let edges = self.incoming.remove(&block)?;
        for (index, &parameter) in parameters.iter().enumerate() {
            let mut merged = self.word(edges[edges.len() - 1].1[index])?;
            for &(mask, arguments) in edges.iter().rev().skip(1) {
                let passed = self.word(arguments[index])?;
                merged = self.lanes.select(mask?, passed, merged);
            }
            self.words.insert(parameter, merged);
        }
        self.mask = None;
        if !self.counted.unconditional.contains(&block) {
            let masks = edges.iter().map(|edge| edge.0).collect::<Option<Vec<_>>>();
            self.mask =
                masks.into_iter().flatten().reduce(|a, b| self.lanes.combine(LaneOp::Or, a, b));
        }
        Some(())
    }

    fn leave(&mut self, block: Block) -> Option<()> {
        if block == self.counted.latch && !self.counted.is_open {
            return Some(());
        }
        let (function, counted) = (self.function, self.counted);
        let terminator = &function[block].terminator;
        let follows = |side| counted.follows(function, block, side);
        for (side, edge) in terminator.edges().iter().enumerate() {
            let mut mask = self.mask;
            // No chunk gets past a rare edge, so the other side needs no mask of its own.
            if let Terminator::Branch(condition, _) = *terminator
                && (follows(1 - side) || !follows(side))
            {
                let holds = self.condition(condition)?;
                let taken = if side == 0 { holds } else { !holds };
                mask =
                    Some(mask.map_or(taken, |mask| self.lanes.combine(LaneOp::And, mask, taken)));
            }
            if follows(side) {
                self.incoming.entry(edge.block).or_default().push((mask, &edge.arguments));
            } else {
                self.lanes.stop_if(mask?);
                self.takes_turns = true;
            }
        }
        Some(())
    }

    fn instruction(&mut self, value: Value) -> Option<()> {
        let node = match (self.function[value].op, &self.function[value].operands[..]) {
            (Op::Element(..), _) => return Some(()),
            (Op::Load(_), &[address]) => self.load(value, address)?,
            (Op::Store(_), &[address, stored]) => return self.store(address, stored),
            (Op::Arithmetic(op, mode), &[a, b]) if !mode.is_exact() => {
                self.arithmetic(op, mode, a, b)?
            }
            (Op::Bits(bits), &[a, b]) => {
                let op = match bits {
                    Bits::And => LaneOp::And,
                    Bits::Or => LaneOp::Or,
                    Bits::Xor => LaneOp::Xor,
                };
                let (a, b) = (self.word(a)?, self.word(b)?);
                self.lanes.binary(op, a, b)
            }
            (Op::Compare(comparison), &[a, b]) => {
                let condition = self.compare(comparison, a, b)?;
                self.conditions.insert(value, condition);
                self.lanes.as_word(condition)
            }
            (Op::Select, &[condition, a, b]) => {
                let (holds, a, b) = (self.condition(condition)?, self.word(a)?, self.word(b)?);
                self.lanes.select(holds, a, b)
            }
            (Op::Check(_), &[condition, ..]) => {
                let holds = self.condition(condition)?;
                self.lanes.stop_if(!holds);
                return Some(());
            }
            _ => return None,
        };
        self.words.insert(value, node);
        Some(())
    }

    fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Option<Condition> {
        let (a, b) = (self.word(a)?, self.word(b)?);
        Some(match comparison {
            Comparison::Equal => self.lanes.compare(LaneOp::Equal, a, b),
            Comparison::NotEqual => !self.lanes.compare(LaneOp::Equal, a, b),
            Comparison::Less => self.lanes.compare(LaneOp::Greater, b, a),
            Comparison::LessOrEqual => !self.lanes.compare(LaneOp::Greater, a, b),
        })
    }

    fn arithmetic(&mut self, op: Arithmetic, mode: Mode, a: Value, b: Value) -> Option<Node> {
        let (x, y) = (self.word(a)?, self.word(b)?);
        let is_independent = [x, y].map(|node| self.is_independent(node));
        match op {
            Arithmetic::Add | Arithmetic::Sub if is_independent == [true, true] => {
                self.lanes.add(op, x, y, mode == Mode::Checked)
            }
            Arithmetic::Add | Arithmetic::Sub => {
                let (share, term) =
                    (self.lanes.add(op, x, y, false)?, if is_independent[0] { x } else { y });
                let Dependence::Share(variable, _) = self.reductions.dependence(&self.lanes, share)
                else {
                    return None;
                };
                self.summed.insert(variable);
                if mode != Mode::Wrap && !TINY_TERMS.contains(self.lanes.interval(term)) {
                    self.lanes.narrow(share, SHARE_BITS)?;
                }
                Some(share)
            }
            _ if is_independent != [true, true] => None,
            Arithmetic::Mul => self.lanes.multiply(x, y, mode == Mode::Checked),
            Arithmetic::Div | Arithmetic::Rem => self.lanes.divide(op, x, y, mode == Mode::Natural),
        }
    }

    pub fn is_independent(&mut self, node: Node) -> bool {
        self.reductions.dependence(&self.lanes, node) == Dependence::None
    }

    fn condition(&mut self, value: Value) -> Option<Condition> {
        if let Some(&condition) = self.conditions.get(&value) {
            return Some(condition);
        }
        let (word, zero) = (self.word(value)?, self.lanes.constant(0));
        Some(!self.lanes.compare(LaneOp::Equal, word, zero))
    }

    pub fn word(&mut self, value: Value) -> Option<Node> {
        if let Some(&node) = self.words.get(&value) {
            return Some(node);
        }
        let node = match (self.function.as_constant(value), self.counted.step_of(value)?) {
            (Some(number), _) => self.lanes.constant(number),
            (None, 0) => self.input(value),
            (None, step) => self.sequence(value, step),
        };
        self.words.insert(value, node);
        Some(node)
    }

    pub fn slot(&mut self, value: Value) -> u32 {
        self.inputs.push(value);
        self.inputs.len() as u32
    }

    pub fn input(&mut self, value: Value) -> Node {
        let slot = self.slot(value);
        self.lanes.node(VectorOp::Input(slot))
    }

    /// An induction variable: its first value, plus `step` times the number of each iteration.
    fn sequence(&mut self, value: Value, step: i64) -> Node {
        let (first, numbers) = (self.input(value), self.lanes.node(VectorOp::LaneNumbers));
        let offsets = self.lanes.with_constant(LaneOp::MulSigned, numbers, step);
        let initial = self.lanes.binary(LaneOp::Add, first, offsets);
        let index = self.lanes.kernel.carried.len();
        let node = self.lanes.node(VectorOp::Carried(index));
        let next =
            self.lanes.with_constant(LaneOp::Add, node, step * i64::from(self.lanes.kernel.chunk));
        self.lanes.kernel.carried.push(Carried { node, initial, next, result: None });
        node
    }

    /// Starts a reduction. Its operation is only known once the body has been translated.
    pub fn accumulator(&mut self, start: Value) -> Node {
        let (index, slot) = (self.lanes.kernel.carried.len(), self.slot(start));
        let node = self.lanes.node(VectorOp::Carried(index));
        self.lanes.kernel.carried.push(Carried {
            node,
            initial: node,
            next: node,
            result: Some((LaneOp::Add, slot)),
        });
        self.accumulators.push((start, index));
        node
    }

    /// Ends a reduction, if that is what `next` makes of it.
    fn close(&mut self, start: Value, index: usize) -> Option<Reduction> {
        let header = &self.function[self.counted.header()];
        let next = match header.parameters.iter().position(|&parameter| parameter == start) {
            Some(position) => self.word(
                self.function[self.counted.latch].terminator.edges()[self.counted.side].arguments
                    [position],
            )?,
            None => self.contents(self.function[start].operands[0])?,
        };
        let Dependence::Share(variable, Some(op)) = self.reductions.dependence(&self.lanes, next)
        else {
            return None;
        };
        let (_, slot) = self.lanes.kernel.carried[index].result.filter(|_| variable == index)?;
        (op == LaneOp::Add || !self.summed.contains(&index)).then_some(())?;
        let initial = self.lanes.node(if op == LaneOp::Add {
            VectorOp::Constant(0)
        } else {
            VectorOp::Input(slot)
        });
        let carried = &mut self.lanes.kernel.carried[index];
        (carried.initial, carried.next, carried.result) = (initial, next, Some((op, slot)));
        Some(Reduction { start, slot, is_sum: op == LaneOp::Add })
    }

    fn finish(mut self, checks: Vec<Value>) -> Option<Plan> {
        let accumulators = std::mem::take(&mut self.accumulators).into_iter();
        let reductions = accumulators
            .map(|(start, index)| self.close(start, index))
            .collect::<Option<Vec<_>>>()?;
        self.write_stores()?;
        let stops = self.lanes.stops.clone();
        let is_useful =
            self.takes_turns || !(reductions.is_empty() && self.lanes.kernel.stores.is_empty());
        if !(is_useful && stops.into_iter().all(|mask| self.is_independent(mask))) {
            return None;
        }
        let input = |&(slot, bits): &(u32, u32)| (self.inputs[slot as usize - 1], bits);
        let ranges = self.lanes.narrowed_inputs.iter().map(input).collect();
        let kernel = self.lanes.finish();
        (kernel.streams.len() <= MAX_STREAMS).then_some(())?;
        let size = kernel.schedule()?.in_loop.len();
        let Self { inputs, cells, takes_turns, .. } = self;
        Some(Plan { kernel, size, inputs, ranges, cells, reductions, checks, takes_turns })
    }
}
