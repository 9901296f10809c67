//! Counted loops, in which a counter moves by a constant step toward a fixed end, and their
//! induction variables.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use crate::compiler::ir::Arithmetic::{Add, Div, Mul, Rem, Sub};
use crate::compiler::ir::{
    Block, Cfg, Comparison, Edge, Function, Loop, Loops, Op, Terminator, Value, Values,
};

pub const MAX_STEP: i64 = 1 << 16;

/// How many instructions a division counts for, unless it is a shift.
const DIVISION_SIZE: usize = 6;

/// An innermost loop that goes on at least as long as `counter + offset` is short of `end`.
#[derive(Clone)]
pub struct CountedLoop {
    /// The header first.
    pub blocks: Vec<Block>,
    /// The one block that loops back, and which of its edges does.
    pub latch: Block,
    pub side: usize,
    /// A parameter of the header, and its place among them.
    pub counter: Value,
    pub position: usize,
    pub step: i64,
    pub offset: i64,
    pub end: Value,
    /// What the latch compares with `end`, and whether the loop goes on when the two are equal.
    pub tested: Value,
    pub includes_end: bool,
    /// Whether the latch has another kind of test, and `end` is only a number that is far away.
    pub is_open: bool,
    /// How many loops it is in, itself included.
    pub depth: u32,
    /// The blocks that every complete iteration goes through.
    pub unconditional: FxHashSet<Block>,
    /// The edges that [`Self::without`] has left out, each as a block and a side.
    left_out: FxHashSet<(Block, usize)>,
    /// Each value of the loop, with what an iteration adds to it if that is a constant.
    steps: FxHashMap<Value, Option<i64>>,
}

impl CountedLoop {
    pub fn all(function: &Function, cfg: &Cfg, effects: &Effects) -> Vec<Self> {
        Self::all_or_open(function, cfg, effects, None)
    }

    /// Given a `far` end, this also takes the loops that count up with no end of their own.
    pub fn all_or_open(
        function: &Function,
        cfg: &Cfg,
        effects: &Effects,
        far: Option<Value>,
    ) -> Vec<Self> {
        if !cfg.has_loop() {
            return Vec::new();
        }
        let (loops, defining_blocks) = (Loops::of(cfg), function.defining_blocks());
        let innermost = loops.all.iter().filter(|each| each.children.is_empty());
        let analyse = |each: &Loop| {
            let mut counted = Self::recognise(function, cfg, &loops, each, &defining_blocks, far)?;
            counted.find_steps(function, effects);
            Some(counted)
        };
        innermost.filter_map(analyse).collect()
    }

    /// The loop that the iterations make which take none of these edges, if they can reach the
    /// latch. What only changes along the edges is an invariant of that loop.
    pub fn without(
        &self,
        function: &Function,
        effects: &Effects,
        left_out: FxHashSet<(Block, usize)>,
    ) -> Option<Self> {
        let mut rest = Self { left_out, steps: FxHashMap::default(), ..self.clone() };
        let mut reached = FxHashSet::from_iter([self.header()]);
        for &block in &self.blocks {
            if reached.contains(&block) {
                reached.extend(rest.edges(function, block).map(|edge| edge.block));
            }
        }
        rest.blocks.retain(|block| reached.contains(block));
        reached.contains(&self.latch).then_some(())?;
        rest.find_steps(function, effects);
        Some(rest)
    }

    /// Whether an iteration that takes this edge is one of the loop's, and goes on.
    pub fn follows(&self, function: &Function, block: Block, side: usize) -> bool {
        !self.left_out.contains(&(block, side))
            && self.blocks.contains(&function[block].terminator.edges()[side].block)
    }

    fn edges<'a>(&'a self, function: &'a Function, block: Block) -> impl Iterator<Item = &'a Edge> {
        let edges = function[block].terminator.edges().iter().enumerate();
        edges.filter(move |&(side, _)| self.follows(function, block, side)).map(|(_, edge)| edge)
    }

    pub fn header(&self) -> Block {
        self.blocks[0]
    }

    pub fn instructions<'a>(&'a self, function: &'a Function) -> impl Iterator<Item = Value> + 'a {
        self.blocks.iter().flat_map(|&block| &function[block].instructions).copied()
    }

    /// Roughly how many machine instructions the body takes.
    pub fn size(&self, function: &Function) -> usize {
        let size = |value: Value| match (function[value].op, &function[value].operands[..]) {
            (Op::Arithmetic(Div | Rem, _) | Op::ByReciprocal(..), &[_, divisor, ..])
                if function.as_constant(divisor).is_none_or(|number| number.count_ones() > 1) =>
            {
                DIVISION_SIZE
            }
            _ => 1,
        };
        self.instructions(function).map(size).sum::<usize>() + self.blocks.len()
    }

    pub fn defines(&self, value: Value) -> bool {
        self.steps.contains_key(&value)
    }

    /// What each iteration adds to an induction variable. It is 0 for an invariant, and also for a
    /// check of invariants.
    pub fn step_of(&self, value: Value) -> Option<i64> {
        self.steps.get(&value).copied().unwrap_or(Some(0))
    }

    /// Whether the body compares an induction variable. After a test such as `0 < i`, an index may
    /// well be out of bounds on the first iteration.
    pub fn tests_counter(&self, function: &Function) -> bool {
        let exit_test = function[self.latch].terminator.tested_or_returned();
        self.instructions(function).any(|value| {
            let moves = |&used: &Value| self.step_of(used).is_some_and(|step| step != 0);
            matches!(function[value].op, Op::Compare(_))
                && Some(value) != exit_test
                && function[value].operands.iter().any(moves)
        })
    }

    /// The instructions that can fail, but not if they succeed on the first iteration and the last.
    /// An index under a test of the counter only counts `with_tested`.
    pub fn predictable_checks(&self, function: &Function, with_tested: bool) -> Vec<Value> {
        let takes_any = with_tested || !self.tests_counter(function);
        let is_predictable = |block: Block, value: Value| match (
            function[value].op,
            &function[value].operands[..],
        ) {
            (Op::CheckIndex, [vector, index, length, guard @ ..]) => {
                let is_certain = self.unconditional.contains(&block) && guard.is_empty();
                [vector, length].iter().all(|&&used| self.step_of(used) == Some(0))
                    && self.step_of(*index).is_some_and(|step| step == 0 || is_certain || takes_any)
            }
            (op, _) => op.can_fail() && self.step_of(value).is_some(),
        };
        let in_block = |&block: &Block| {
            function[block]
                .instructions
                .iter()
                .copied()
                .filter(move |&value| is_predictable(block, value))
        };
        self.blocks.iter().flat_map(in_block).collect()
    }

    /// How many iterations there are, if that is a constant.
    pub fn trip_count(&self, function: &Function, cfg: &Cfg) -> Option<i64> {
        let first = self.entry_arguments(function, cfg)?[self.position];
        let (first, end) = (function.as_constant(first)?, function.as_constant(self.end)?);
        let distance =
            end.checked_sub(first)?.checked_sub(self.offset)?.checked_mul(self.step.signum())?;
        (distance.max(0).unsigned_abs().div_ceil(self.step.unsigned_abs()) as i64).checked_add(1)
    }

    /// The arguments that the loop is entered with, if only one edge enters it.
    pub fn entry_arguments<'f>(&self, function: &'f Function, cfg: &Cfg) -> Option<&'f [Value]> {
        let header = self.header();
        let before = cfg.dominator(header).filter(|_| cfg.predecessors(header).len() == 2)?;
        let entry = function[before].terminator.edges().iter().find(|edge| edge.block == header)?;
        Some(&entry.arguments)
    }

    fn recognise(
        function: &Function,
        cfg: &Cfg,
        loops: &Loops,
        each: &Loop,
        defining_blocks: &SecondaryMap<Value, Option<Block>>,
        far: Option<Value>,
    ) -> Option<Self> {
        let header = each.header;
        let is_outside =
            |value: Value| !defining_blocks[value].is_some_and(|block| loops.contains(each, block));
        let mut latches = cfg.predecessors(header).iter().filter(|&&b| cfg.dominates(header, b));
        let (Some(&latch), None) = (latches.next(), latches.next()) else { return None };
        let Terminator::Branch(condition, edges) = &function[latch].terminator else { return None };
        let side = edges.iter().position(|edge| edge.block == header)?;
        (!loops.contains(each, edges[1 - side].block)).then_some(())?;
        let bounded = Count::tested_by(function, *condition, side, &edges[side], is_outside);
        let is_open = bounded.is_none();
        let Count { position, step, offset, tested, end, includes_end } =
            bounded.or_else(|| Count::up_to(function, far?, &edges[side]))?;
        Some(Self {
            blocks: each.blocks.clone(),
            latch,
            side,
            counter: function[header].parameters[position],
            position,
            step,
            offset: offset - if includes_end { step.signum() } else { 0 },
            end,
            tested,
            includes_end,
            is_open,
            depth: loops.depth(header),
            unconditional: each
                .blocks
                .iter()
                .copied()
                .filter(|&b| cfg.dominates(b, latch))
                .collect(),
            left_out: FxHashSet::default(),
            steps: FxHashMap::default(),
        })
    }

    fn find_steps(&mut self, function: &Function, effects: &Effects) {
        let writes =
            self.instructions(function).fold(0, |all, value| all | effects.writes(function, value));
        let next_values = self.next_values(function);
        for index in 0..self.blocks.len() {
            let block = &function[self.blocks[index]];
            for (position, &parameter) in block.parameters.iter().enumerate() {
                let step = || match next_values[position] {
                    next if next == parameter => Some(0),
                    next => constant_step(function, parameter, next),
                };
                self.steps.insert(parameter, if index == 0 { step() } else { None });
            }
            for &value in &block.instructions {
                let is_overwritten = effects.reads(function, value) & writes != 0;
                let step = self.derive_step(function, value).filter(|_| !is_overwritten);
                self.steps.insert(value, step.filter(|step| step.abs() <= MAX_STEP));
            }
        }
    }

    /// What an iteration passes to the next, seen through the parameters that have one source left.
    fn next_values(&self, function: &Function) -> Values {
        let mut only_source = FxHashMap::<Value, Option<Value>>::default();
        let resolve = |only_source: &FxHashMap<_, Option<_>>, value| {
            only_source.get(&value).copied().flatten().unwrap_or(value)
        };
        let inner_blocks = self.blocks.iter().filter(|&&block| block != self.latch);
        for edge in inner_blocks.flat_map(|&block| self.edges(function, block)) {
            for (&parameter, &passed) in function[edge.block].parameters.iter().zip(&edge.arguments)
            {
                let source = resolve(&only_source, passed);
                only_source.entry(parameter).or_insert(Some(source)).take_if(|old| *old != source);
            }
        }
        let back_edge = &function[self.latch].terminator.edges()[self.side];
        back_edge.arguments.iter().map(|&passed| resolve(&only_source, passed)).collect()
    }

    /// An instruction only gets a step if it can also be computed before the loop.
    fn derive_step(&self, function: &Function, value: Value) -> Option<i64> {
        let operands = &function[value].operands[..];
        let if_invariant =
            |used: &[Value]| used.iter().all(|&v| self.step_of(v) == Some(0)).then_some(0);
        match (function[value].op, operands) {
            (Op::Arithmetic(_, mode), _) if mode.is_exact() => None,
            (Op::Arithmetic(Add, _), &[a, b, ..]) => Some(self.step_of(a)? + self.step_of(b)?),
            (Op::Arithmetic(Sub, _), &[a, b, ..]) => Some(self.step_of(a)? - self.step_of(b)?),
            (Op::Arithmetic(Mul, _), &[a, b, ..]) => match function.as_constant(b) {
                Some(factor) if factor.unsigned_abs() <= MAX_STEP as u64 => {
                    Some(self.step_of(a)? * factor)
                }
                _ => if_invariant(&[a, b]),
            },
            (Op::Arithmetic(Div | Rem, _), &[a, b]) if function.as_constant(b) > Some(0) => {
                if_invariant(&[a])
            }
            (Op::Load(_), &[address]) if can_read_early(function, address) => {
                if_invariant(operands)
            }
            (Op::Check(_) | Op::CheckIf(_), _) => if_invariant(&operands[..1]),
            (op, _) if op.is_speculable() || matches!(op, Op::ReadGlobal(_)) => {
                if_invariant(operands)
            }
            _ => None,
        }
    }
}

/// How a loop counts. `tested` is the parameter at `position`, plus `offset`.
struct Count {
    position: usize,
    step: i64,
    offset: i64,
    tested: Value,
    end: Value,
    includes_end: bool,
}

impl Count {
    /// For a loop that takes `back_edge` on that `side` of a branch on `condition`.
    fn tested_by(
        function: &Function,
        condition: Value,
        side: usize,
        back_edge: &Edge,
        is_outside: impl Fn(Value) -> bool,
    ) -> Option<Self> {
        let (comparison, a, b) = function.as_comparison(condition, side)?;
        let (tested, end) = if is_outside(b) { (a, b) } else { (b, a) };
        let (counter, offset) = function.as_offset(tested).unwrap_or((tested, 0));
        let position = function[back_edge.block].parameters.iter().position(|&p| p == counter)?;
        let step = constant_step(function, counter, back_edge.arguments[position])?;
        let moves_toward_end = match comparison {
            Comparison::Less | Comparison::LessOrEqual => (step > 0) == (tested == a),
            Comparison::NotEqual => true,
            Comparison::Equal => false,
        };
        let includes_end = comparison == Comparison::LessOrEqual;
        (moves_toward_end && is_outside(end) && (-MAX_STEP..=MAX_STEP).contains(&offset))
            .then_some(Self { position, step, offset, tested, end, includes_end })
    }

    fn up_to(function: &Function, end: Value, back_edge: &Edge) -> Option<Self> {
        let variables = function[back_edge.block].parameters.iter().zip(&back_edge.arguments);
        variables.enumerate().find_map(|(position, (&counter, &tested))| {
            let step = constant_step(function, counter, tested).filter(|&step| step > 0)?;
            Some(Self { position, step, offset: step, tested, end, includes_end: false })
        })
    }
}

/// A select may choose a cell whose index has yet to be checked, unless it is one of `hoist`'s,
/// which chooses the vector's length when the index is wrong.
fn can_read_early(function: &Function, address: Value) -> bool {
    match (function[address].op, &function[address].operands[..]) {
        (Op::Select, &[_, cell, vector]) => function[cell].operands.first() == Some(&vector),
        _ => true,
    }
}

fn constant_step(function: &Function, parameter: Value, next: Value) -> Option<i64> {
    let (base, step) = function.as_offset(next)?;
    (base == parameter && step != 0 && (-MAX_STEP..=MAX_STEP).contains(&step)).then_some(step)
}
