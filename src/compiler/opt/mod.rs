//! The optimiser: a list of passes, each in a file of its own.
//!
//! It goes over the call graph three times. Upwards, callees first, it removes the cost of
//! abstraction: calls, closures and cells. Downwards, it carries what callers know about their
//! arguments, removes checks and tunes loops. Upwards again, it drops what is no longer passed.
//!
//! No pass changes which error a program reports, where, or from which calls.

mod analysis;
mod passes;
mod rewrite;
#[cfg(test)]
mod tests;

use cranelift_entity::SecondaryMap;

use crate::compiler::ir::{Function, FunctionId, MAIN, Module};
use crate::internal::InternalError;
use analysis::alias;
use analysis::call_graph::CallGraph;
use analysis::effects::Summary;
use passes::arithmetic::{ranges, remainders};
use passes::branches::{if_conversion, tail_duplication};
use passes::calls::{dead_arguments, inline, recursion, specialise, tail_recursion};
use passes::cleanup::{dead_code, load_forwarding, simplify_cfg, value_numbering};
use passes::loops::{hoist, rotate, scalar_promotion, split, unroll};
use passes::memory::{localise_globals, promote_cells};

/// A pass says whether it changed the function.
type Pass = (&'static str, fn(&mut Function, &mut Context) -> bool);

/// Runs first, and after every other pass that changes something.
const CLEAN_UP: &[Pass] = &[
    ("number", value_numbering::run),
    ("flow", simplify_cfg::run),
    ("forward", load_forwarding::run),
    ("dead-code", dead_code::run),
];

/// Repeated until nothing changes, as each makes work for the others.
const UPWARDS: &[Pass] = &[
    ("inline", inline::run),
    ("specialise", specialise::run),
    ("cells", promote_cells::run),
    ("tail-loops", tail_recursion::run),
];

const GLOBALS: Pass = ("globals", localise_globals::run);
const RECURSION: Pass = ("recursion", recursion::run);

const DOWNWARDS: &[Pass] = &[
    ("registers", scalar_promotion::run),
    ("separate-arms", tail_duplication::run),
    ("ranges", ranges::run),
    ("remainders", remainders::run),
    ("selects", if_conversion::run),
    ("rotate", rotate::run),
    ("hoist", hoist::run),
    ("split", split::run),
    ("unroll", unroll::run),
];

const PARAMETERS: Pass = ("parameters", dead_arguments::run);

/// How many times a list of passes is repeated, at most.
const MAX_ROUNDS: usize = 5;

pub fn pass_names() -> impl Iterator<Item = &'static str> {
    let all = [CLEAN_UP, UPWARDS, &[GLOBALS, RECURSION], DOWNWARDS, &[PARAMETERS]];
    all.into_iter().flatten().map(|(name, _)| *name)
}

/// What an observer is told after each pass.
pub struct Step<'a> {
    pub pass: &'static str,
    pub changed: bool,
    pub module: &'a Module,
    pub id: FunctionId,
    pub function: &'a Function,
}

pub type Observer<'a> = dyn FnMut(Step<'_>) -> Result<(), InternalError> + 'a;

pub fn optimise(module: &mut Module, observer: &mut Observer<'_>) -> Result<(), InternalError> {
    let mut context = Context {
        id: MAIN,
        graph: CallGraph::of(module),
        lent: alias::lent(module),
        summaries: SecondaryMap::new(),
        specialised: specialise::Copies::new(module),
        known: ranges::Known::default(),
        kept_parameters: SecondaryMap::new(),
        module,
        observer,
        outcome: Ok(()),
    };
    for id in context.graph.callees_first.clone() {
        context.prepare(id);
    }
    context
        .with_function(MAIN, |context, main| context.run(GLOBALS, main) && context.simplify(main));
    for id in context.module.callees_first() {
        context.with_function(id, |context, function| context.run(RECURSION, function));
    }
    context.graph = CallGraph::of(context.module);
    for id in context.graph.callees_first.clone().into_iter().rev() {
        context.with_function(id, |context, function| context.run_all(DOWNWARDS, function));
    }
    context.graph = CallGraph::of(context.module);
    for id in context.graph.callees_first.clone() {
        context.with_function(id, |context, function| context.run(PARAMETERS, function));
    }
    context.outcome
}

/// What passes know about the rest of the program.
struct Context<'a> {
    /// The function being worked on. It is out of the module meanwhile.
    id: FunctionId,
    module: &'a mut Module,
    graph: CallGraph,
    /// Where a `var` parameter may point, besides local variables.
    lent: alias::Region,
    /// Those of the functions that have been prepared.
    summaries: SecondaryMap<FunctionId, Option<Summary>>,
    specialised: specialise::Copies,
    known: ranges::Known,
    kept_parameters: SecondaryMap<FunctionId, Option<Vec<bool>>>,
    observer: &'a mut Observer<'a>,
    outcome: Result<(), InternalError>,
}

impl Context<'_> {
    /// Gets a function ready to be inlined or specialised.
    fn prepare(&mut self, id: FunctionId) {
        self.with_function(id, |context, function| {
            context.clean_up(function);
            context.simplify(function)
        });
    }

    fn simplify(&mut self, function: &mut Function) -> bool {
        let rounds = (0..MAX_ROUNDS).take_while(|_| self.run_all(UPWARDS, function)).count();
        self.summaries[self.id] = (!function.giant).then(|| Summary::of(function, self));
        rounds > 0
    }

    fn with_function(
        &mut self,
        id: FunctionId,
        work: impl FnOnce(&mut Self, &mut Function) -> bool,
    ) {
        let mut function = std::mem::take(&mut self.module.functions[id]);
        self.module.functions[id].name.clone_from(&function.name);
        let outer = std::mem::replace(&mut self.id, id);
        work(self, &mut function);
        self.id = outer;
        self.module.functions[id] = function;
    }

    fn run_all(&mut self, passes: &[Pass], function: &mut Function) -> bool {
        let mut changed = false;
        for &pass in passes {
            if self.run(pass, function) {
                self.clean_up(function);
                changed = true;
            }
        }
        changed
    }

    /// Goes round the clean-up passes until none of them has anything left to do.
    fn clean_up(&mut self, function: &mut Function) {
        let mut idle = 0;
        for &pass in CLEAN_UP.iter().cycle().take(MAX_ROUNDS * CLEAN_UP.len()) {
            idle = if self.run(pass, function) { 1 } else { idle + 1 };
            if idle == CLEAN_UP.len() {
                break;
            }
        }
    }

    fn run(&mut self, (pass, run): Pass, function: &mut Function) -> bool {
        if function.giant || self.outcome.is_err() {
            return false;
        }
        let changed = run(function, self);
        if self.outcome.is_ok() {
            self.outcome =
                (self.observer)(Step { pass, changed, module: self.module, id: self.id, function });
        }
        changed
    }
}
