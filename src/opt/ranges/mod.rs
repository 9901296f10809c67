//! Range analysis: removes the checks that cannot fail, and picks cheaper forms of arithmetic.
//!
//! A walk goes down the dominator tree, learning [`Facts`] from branches and checks. What comes
//! back round a loop, or through a recursive call, is not known when the walk needs it. So the
//! walk guesses, and is repeated with wider guesses until they all hold. A last walk rewrites.

mod facts;
mod instructions;
mod interval;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Context;
use crate::ir::{Block, Cfg, Edge, Function, FunctionId, Global, Terminator, Value};
use facts::Facts;
use interval::Interval;

/// After this many walks, the guesses are given up.
const MAX_WALKS: usize = 9;

/// What the functions analysed so far tell about the others.
#[derive(Default)]
pub struct Known {
    arguments: SecondaryMap<FunctionId, Vec<Interval>>,
    globals: SecondaryMap<Global, Option<Interval>>,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::of(function);
    let mut arguments = std::mem::take(&mut context.known.arguments[context.id]);
    if !context.graph.sees_every_call(context.id) {
        arguments.clear();
    }
    arguments.resize(function.parameters().len(), Interval::ANY);
    let mut walk = Walk {
        function,
        id: context.id,
        known: &mut context.known,
        cfg: &cfg,
        arguments,
        facts: Facts::default(),
        entering: SecondaryMap::new(),
        returning: SecondaryMap::new(),
        guesses: SecondaryMap::new(),
        may_rise: EntitySet::new(),
        guesses_hold: false,
        rewriting: false,
        changed: false,
    };
    walk.settle();
    walk.rewriting = true;
    walk.walk();
    let changed = walk.changed;
    function.remove_unreachable_blocks();
    changed
}

struct Walk<'a> {
    function: &'a mut Function,
    id: FunctionId,
    known: &'a mut Known,
    cfg: &'a Cfg,
    arguments: Vec<Interval>,
    facts: Facts,
    /// What this walk has seen passed to each parameter: from before it, and from after it.
    entering: SecondaryMap<Value, Option<Interval>>,
    returning: SecondaryMap<Value, Option<Interval>>,
    /// What is taken to be passed to each parameter from after it.
    guesses: SecondaryMap<Value, Option<Interval>>,
    /// The parameters of loops for which the guess that they never exceed their first value failed.
    may_rise: EntitySet<Value>,
    guesses_hold: bool,
    rewriting: bool,
    changed: bool,
}

fn join(known: &mut Option<Interval>, more: Interval) {
    *known = Some(known.map_or(more, |known| known.join(more)));
}

impl Walk<'_> {
    fn settle(&mut self) {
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
            self.may_rise.insert(parameter);
        }
    }

    fn walk(&mut self) {
        self.entering.clear();
        self.returning.clear();
        self.guesses_hold = true;
        for (&parameter, &interval) in self.function.parameters().iter().zip(&self.arguments) {
            self.entering[parameter] = Some(interval);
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
            for value in std::mem::take(&mut self.function[block].instructions) {
                if self.instruction(block, value) {
                    self.function[block].instructions.push(value);
                }
            }
            decided.extend(self.leave(block).map(|edge| (block, edge)));
        }
        self.facts.forget_since(0);
        for (block, edge) in decided {
            self.function[block].terminator = Terminator::Jump(edge);
            self.changed = true;
        }
    }

    fn enter(&mut self, block: Block) {
        let function = &*self.function;
        let entrances = self.entrances(block);
        let is_loop = self.cfg.is_loop_header(block);
        let mut bounds = Vec::new();
        for (index, &parameter) in function[block].parameters.iter().enumerate() {
            let entered = self.entering[parameter].unwrap_or_default();
            self.facts.define(
                parameter,
                self.guesses[parameter].map_or(entered, |guess| guess.join(entered)),
            );
            match entrances[..] {
                [(from, side)] if !self.may_rise.contains(parameter) => {
                    bounds.push((
                        parameter,
                        function[from].terminator.edges()[side].arguments[index],
                    ));
                }
                [first, second] if !is_loop => {
                    let passed = |(from, side): (Block, usize)| {
                        function[from].terminator.edges()[side].arguments[index]
                    };
                    self.facts.choices[parameter] = Some([first, second].map(passed));
                }
                _ => {}
            }
        }
        bounds.into_iter().for_each(|(parameter, first)| self.facts.bound(parameter, first, 0));
        if let [(from, side)] = entrances[..]
            && let Terminator::Branch(condition, _) = function[from].terminator
        {
            self.facts.assume(function, condition, side == 0);
        }
    }

    /// The edges that enter `block` other than by looping back: their blocks and their positions.
    fn entrances(&self, block: Block) -> smallvec::SmallVec<[(Block, usize); 2]> {
        let mut entrances = smallvec::SmallVec::new();
        for &from in
            self.cfg.predecessors(block).iter().filter(|&&from| !self.cfg.dominates(block, from))
        {
            let sides = self.function[from].terminator.successors().enumerate();
            entrances.extend(sides.filter(|&(_, to)| to == block).map(|(side, _)| (from, side)));
        }
        entrances
    }

    /// Passes what is known along each edge. When rewriting, gives the edge that is always taken.
    fn leave(&mut self, block: Block) -> Option<Edge> {
        let function = &*self.function;
        let terminator = &function[block].terminator;
        let condition = terminator.subject();
        for (side, edge) in
            terminator.edges().iter().enumerate().filter(|(_, e)| !e.arguments.is_empty())
        {
            let mark = self.facts.mark();
            condition
                .into_iter()
                .for_each(|condition| self.facts.assume(function, condition, side == 0));
            let loops_back = self.cfg.dominates(edge.block, block);
            let entrances = if loops_back && !self.rewriting {
                self.entrances(edge.block)
            } else {
                Default::default()
            };
            for (index, (&parameter, &passed)) in
                function[edge.block].parameters.iter().zip(&edge.arguments).enumerate()
            {
                let seen = if loops_back { &mut self.returning } else { &mut self.entering };
                join(&mut seen[parameter], self.facts.interval(function, passed));
                if let [(from, side)] = entrances[..]
                    && !self.may_rise.contains(parameter)
                    && !self.facts.at_most(
                        function,
                        passed,
                        function[from].terminator.edges()[side].arguments[index],
                        0,
                    )
                {
                    self.may_rise.insert(parameter);
                    self.guesses_hold = false;
                }
            }
            self.facts.forget_since(mark);
        }
        let Terminator::Branch(condition, edges) = terminator else { return None };
        let holds = self.outcome(*condition).filter(|_| self.rewriting)?;
        Some(edges[usize::from(!holds)].clone())
    }
}
