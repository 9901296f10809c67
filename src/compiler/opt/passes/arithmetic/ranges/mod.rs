//! Range analysis: removes the checks that cannot fail, and picks cheaper forms of arithmetic.
//!
//! ```text
//! Before                                 After
//!     jump b1(0)                             jump b1(0)
//! b1(i):                                 b1(i):
//!     if i < length then b2 else exit        if i < length then b2 else exit
//! b2: check_index v, i, length           b2: next = add.fits i, 1
//!     next = add.checked i, 1                jump b1(next)
//!     jump b1(next)
//! ```
//!
//! A walk goes down the dominator tree, learning [`Facts`] from branches and checks. What comes
//! back round a loop, or through a recursive call, is not known when the walk needs it. So the
//! walk guesses, and is repeated with wider guesses until they all hold. A last walk rewrites.

mod facts;
mod instructions;
mod speculation;
mod survey;
mod upper_bounds;

use cranelift_entity::SecondaryMap;

use crate::compiler::ir::{Block, Cfg, Comparison, Edge, Function, FunctionId, Terminator, Value};
use crate::compiler::opt::analysis::contents::Contents;
use crate::compiler::opt::analysis::interval::Interval;
use crate::compiler::opt::analysis::points_to::Place;
use crate::compiler::opt::passes::context::{Context, KnownRanges};
use facts::Facts;
pub use survey::survey;

/// After this many walks, the guesses are given up.
const MAX_WALKS: usize = 9;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let changed = analyse(function, context, None);
    function.remove_unreachable_blocks();
    changed
}

/// The last walk adds to `written` what the function writes, or else rewrites the function.
fn analyse(function: &mut Function, context: &mut Context, written: Option<&mut Contents>) -> bool {
    let cfg = Cfg::of(function);
    let mut arguments = std::mem::take(&mut context.ranges.arguments[context.id]);
    if !context.graph.sees_every_call(context.id) {
        arguments.clear();
    }
    arguments.resize(function.parameters().len(), Interval::ANY);
    let upper_bounds = upper_bounds::guess(function, &cfg);
    let mut walk = Walk {
        function,
        id: context.id,
        known: &mut context.ranges,
        cfg: &cfg,
        arguments,
        facts: Facts::default(),
        entering: SecondaryMap::new(),
        returning: SecondaryMap::new(),
        guesses: SecondaryMap::new(),
        upper_bounds,
        guesses_hold: false,
        rewriting: false,
        written: None,
        changed: false,
    };
    walk.find_fixed_point();
    (walk.rewriting, walk.written) = (written.is_none(), written);
    walk.walk();
    walk.changed
}

struct Walk<'a> {
    function: &'a mut Function,
    id: FunctionId,
    known: &'a mut KnownRanges,
    cfg: &'a Cfg,
    arguments: Vec<Interval>,
    facts: Facts,
    /// What this walk has seen passed to each parameter: from before it, and from after it.
    entering: SecondaryMap<Value, Option<Interval>>,
    returning: SecondaryMap<Value, Option<Interval>>,
    /// What is taken to be passed to each parameter from after it.
    guesses: SecondaryMap<Value, Option<Interval>>,
    upper_bounds: upper_bounds::UpperBounds,
    guesses_hold: bool,
    rewriting: bool,
    written: Option<&'a mut Contents>,
    changed: bool,
}

fn join(known: &mut Option<Interval>, more: Interval) {
    *known = Some(known.map_or(more, |known| known.join(more)));
}

impl Walk<'_> {
    fn is_last(&self) -> bool {
        self.rewriting || self.written.is_some()
    }

    fn write(&mut self, places: &[Place], value: Value) {
        if let Some(written) = &mut self.written {
            let interval = self.facts.interval(self.function, value);
            places.iter().for_each(|&place| written.write(place, interval));
        }
    }

    fn find_fixed_point(&mut self) {
        for round in 0..MAX_WALKS {
            self.walk();
            for (parameter, &returned) in self.returning.iter() {
                let (Some(returned), Some(entered)) = (returned, self.entering[parameter]) else {
                    continue;
                };
                let used = self.guesses[parameter].map_or(entered, |guess| guess.join(entered));
                if !used.contains(returned) {
                    self.guesses_hold = false;
                    self.guesses[parameter] = Some(match round {
                        0 => returned,
                        _ if round < MAX_WALKS - 3 => used.widen(returned),
                        _ => Interval::ANY,
                    });
                }
            }
            if self.guesses_hold {
                // What came back under guesses that hold is itself a sound guess, and a tighter one.
                self.guesses = std::mem::take(&mut self.returning);
                return;
            }
        }
        for &parameter in self.function.blocks.values().flat_map(|block| &block.parameters) {
            self.guesses[parameter] = Some(Interval::ANY);
        }
        self.upper_bounds.clear();
    }

    fn walk(&mut self) {
        self.entering.clear();
        self.returning.clear();
        self.guesses_hold = true;
        for (index, parameter) in self.function.parameters().to_vec().into_iter().enumerate() {
            let passed = self.arguments[index];
            self.entering[parameter] = Some(passed);
            self.upper_bounds[parameter]
                .retain(|&mut end| self.function.as_constant(end) >= Some(passed.high));
        }
        let mut scopes: Vec<(Block, usize)> = Vec::new();
        let mut decided = Vec::new();
        for &block in &self.cfg.order {
            while let Some((_, mark)) =
                scopes.pop_if(|(scope, _)| !self.cfg.dominates(*scope, block))
            {
                self.facts.forget_since(mark);
            }
            scopes.push((block, self.facts.mark()));
            self.enter(block);
            let instructions = std::mem::take(&mut self.function[block].instructions);
            self.append(block, instructions);
            if self.rewriting {
                self.speculate(block);
            }
            decided.extend(self.leave(block).map(|edge| (block, edge)));
        }
        self.facts.forget_since(0);
        for (block, edge) in decided {
            self.function[block].terminator = Terminator::Jump(edge);
            self.changed = true;
        }
    }

    /// Visits instructions, and puts at the end of `block` those that are still needed.
    fn append(&mut self, block: Block, instructions: Vec<Value>) {
        for value in instructions {
            if self.instruction(block, value) {
                self.function[block].instructions.push(value);
            }
        }
    }

    fn enter(&mut self, block: Block) {
        let function = &*self.function;
        let incoming = self.incoming(block);
        let is_loop = self.cfg.is_loop_header(block);
        for (index, &parameter) in function[block].parameters.iter().enumerate() {
            let entered = self.entering[parameter].unwrap_or_default();
            self.facts.define(
                parameter,
                self.guesses[parameter].map_or(entered, |guess| guess.join(entered)),
            );
            for &bound in &self.upper_bounds[parameter] {
                self.facts.compare(function, Comparison::LessOrEqual, [parameter, bound], true);
            }
            if let ([first, second], false) = (&incoming[..], is_loop) {
                let passed = |&(from, side): &(Block, usize)| {
                    function[from].terminator.edges()[side].arguments[index]
                };
                self.facts.choices[parameter] = Some([first, second].map(passed));
            }
        }
        if let [(from, side)] = incoming[..]
            && let Terminator::Branch(condition, _) = function[from].terminator
        {
            self.facts.assume(function, condition, side == 0);
        }
    }

    /// The edges that enter `block` other than by looping back: their blocks and their positions.
    fn incoming(&self, block: Block) -> smallvec::SmallVec<[(Block, usize); 2]> {
        let mut incoming = smallvec::SmallVec::new();
        for &from in
            self.cfg.predecessors(block).iter().filter(|&&from| !self.cfg.dominates(block, from))
        {
            let sides = self.function[from].terminator.successors().enumerate();
            incoming.extend(sides.filter(|&(_, to)| to == block).map(|(side, _)| (from, side)));
        }
        incoming
    }

    /// Passes what is known along each edge. When rewriting, gives the edge that is always taken.
    fn leave(&mut self, block: Block) -> Option<Edge> {
        let terminator = self.function[block].terminator.clone();
        for (side, edge) in
            terminator.edges().iter().enumerate().filter(|(_, e)| !e.arguments.is_empty())
        {
            let mark = self.facts.mark();
            if let Some(condition) = terminator.tested_or_returned() {
                self.facts.assume(self.function, condition, side == 0);
            }
            self.pass(&edge.arguments, edge.block, self.cfg.dominates(edge.block, block));
            self.facts.forget_since(mark);
        }
        if let Terminator::Return(result) = terminator {
            self.write(&[Place::Result(self.id)], result);
        }
        let Terminator::Branch(condition, [then, otherwise]) = terminator else { return None };
        let holds = self.outcome(condition).filter(|_| self.rewriting)?;
        Some(if holds { then } else { otherwise })
    }

    /// Notes what the parameters of `block` are given, and tries the guesses against it.
    fn pass(&mut self, arguments: &[Value], block: Block, loops_back: bool) {
        let (function, is_last) = (&*self.function, self.is_last());
        for (&parameter, &passed) in function[block].parameters.iter().zip(arguments) {
            let seen = if loops_back { &mut self.returning } else { &mut self.entering };
            join(&mut seen[parameter], self.facts.interval(function, passed));
            self.upper_bounds[parameter].retain(|&mut bound| {
                let holds = is_last || self.facts.at_most(function, passed, bound, 0);
                self.guesses_hold &= holds;
                holds
            });
        }
    }
}
