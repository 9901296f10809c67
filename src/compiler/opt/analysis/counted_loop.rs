//! The shape of a counted loop: a counter moves by a constant step toward a fixed end.

use cranelift_entity::SecondaryMap;

use crate::compiler::ir::{
    Arithmetic, Block, Cfg, Comparison, Function, Loop, Loops, Op, Terminator, Value,
};

const MAX_STEP: u64 = 1 << 16;

/// How many operations may lie between the counter and an index.
const MAX_OPERATIONS: usize = 4;

/// An innermost loop that goes on at least as long as its counter has not reached `end`.
pub struct CountedLoop {
    /// The header first.
    pub blocks: Vec<Block>,
    /// The one block that loops back, and which of its edges does.
    pub latch: Block,
    pub side: usize,
    /// The counter's place among the parameters of the header.
    pub position: usize,
    pub step: i64,
    pub end: Value,
    /// The bounds checks that every iteration makes on an index that follows the counter.
    pub checks: Vec<(Value, Index)>,
}

/// An invariant plus or minus the counter.
pub struct Index {
    /// The sums and differences that make it. `None` is the result so far, at first the counter.
    pub steps: Vec<(Arithmetic, [Option<Value>; 2])>,
}

impl Index {
    /// Whether it grows when the counter does.
    pub fn rises(&self) -> bool {
        let reversals =
            self.steps.iter().filter(|step| matches!(step, (Arithmetic::Sub, [_, None])));
        reversals.count() % 2 == 0
    }
}

impl CountedLoop {
    pub fn all(function: &Function, cfg: &Cfg) -> Vec<Self> {
        let (loops, defining_blocks) = (Loops::of(cfg), function.defining_blocks());
        let innermost = loops.all.iter().filter(|each| each.children.is_empty());
        innermost
            .filter_map(|each| {
                Search { function, loops: &loops, each, defining_blocks: &defining_blocks }.run(cfg)
            })
            .collect()
    }
}

struct Search<'a> {
    function: &'a Function,
    loops: &'a Loops,
    each: &'a Loop,
    defining_blocks: &'a SecondaryMap<Value, Option<Block>>,
}

impl Search<'_> {
    fn run(&self, cfg: &Cfg) -> Option<CountedLoop> {
        let (function, header) = (self.function, self.each.header);
        let mut latches = cfg.predecessors(header).iter().filter(|&&b| cfg.dominates(header, b));
        let (Some(&latch), None) = (latches.next(), latches.next()) else { return None };
        let Terminator::Branch(condition, edges) = &function[latch].terminator else { return None };
        let side = edges.iter().position(|edge| edge.block == header)?;
        let (comparison, a, b) = match (function[*condition].op, &function[*condition].operands[..])
        {
            (Op::Compare(comparison), &[a, b]) if side == 0 => (comparison, a, b),
            (Op::Compare(comparison), &[a, b]) => (comparison.opposite(), b, a),
            _ => return None,
        };
        let (next, end) = if self.is_invariant(b) { (a, b) } else { (b, a) };
        let position = edges[side].arguments.iter().position(|&passed| passed == next)?;
        let counter = function[header].parameters[position];
        let (_, step) = function.as_offset(next).filter(|&(base, _)| base == counter)?;
        let goes_on = match comparison {
            Comparison::Less | Comparison::LessOrEqual => (step > 0) == (next == a),
            Comparison::NotEqual => true,
            Comparison::Equal => false,
        };
        let is_counted =
            goes_on && self.is_invariant(end) && (1..=MAX_STEP).contains(&step.unsigned_abs());
        let blocks = self.each.blocks.clone();
        let always = blocks.iter().filter(|&&block| cfg.dominates(block, latch));
        let checks = always
            .flat_map(|&block| &function[block].instructions)
            .filter_map(|&check| Some((check, self.checked_index(check, counter)?)))
            .collect();
        is_counted.then_some(CountedLoop { blocks, latch, side, position, step, end, checks })
    }

    fn is_invariant(&self, value: Value) -> bool {
        !self.defining_blocks[value]
            .is_some_and(|definition| self.loops.contains(self.each, definition))
    }

    fn checked_index(&self, check: Value, counter: Value) -> Option<Index> {
        let (Op::CheckIndex, &[_, mut index, length]) =
            (self.function[check].op, &self.function[check].operands[..])
        else {
            return None;
        };
        let mut steps = Vec::new();
        while index != counter {
            let (Op::Arithmetic(op @ (Arithmetic::Add | Arithmetic::Sub), mode), &[a, b]) =
                (self.function[index].op, &self.function[index].operands[..])
            else {
                return None;
            };
            let known = [a, b].map(|operand| self.is_invariant(operand).then_some(operand));
            index = match known {
                _ if mode.is_exact() || steps.len() == MAX_OPERATIONS => return None,
                [None, Some(_)] => a,
                [Some(_), None] => b,
                _ => return None,
            };
            steps.insert(0, (op, known));
        }
        self.is_invariant(length).then_some(Index { steps })
    }
}
