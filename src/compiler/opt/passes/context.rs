//! What every pass is given: the rest of the program, and the means to run other passes.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::ir::{
    Allocations, Function, FunctionId, Global, Kind, MAIN, Module, Op, Value,
};
use crate::compiler::opt::analysis::call_graph::CallGraph;
use crate::compiler::opt::analysis::contents::Contents;
use crate::compiler::opt::analysis::effects::Effects;
use crate::compiler::opt::analysis::interval::Interval;
use crate::compiler::opt::analysis::points_to::PointsTo;
use crate::internal::InternalError;

/// A pass has the name that reports give it. Its function says whether it changed anything.
pub type Pass = (&'static str, fn(&mut Function, &mut Context) -> bool);

/// How many times a list of passes is repeated, at most.
pub const MAX_ROUNDS: usize = 5;

/// What an observer is told after each pass.
pub struct Step<'a> {
    pub pass: &'static str,
    pub changed: bool,
    pub module: &'a Module,
    pub id: FunctionId,
    pub function: &'a Function,
}

pub type Observer<'a> = dyn FnMut(Step<'_>) -> Result<(), InternalError> + 'a;

pub struct Context<'a> {
    /// The function being worked on. It is out of the module meanwhile.
    pub id: FunctionId,
    pub module: &'a mut Module,
    pub graph: CallGraph,
    pub effects: Effects,
    pub points_to: PointsTo,
    pub specialisations: Specialisations,
    pub ranges: KnownRanges,
    /// For each function that has lost parameters, which of its old ones it still has.
    pub kept_parameters: SecondaryMap<FunctionId, Option<Vec<bool>>>,
    /// The counters of the loops in this function that only take what a kernel leaves over.
    pub finished_loops: FxHashSet<Value>,
    /// For each kind of row whose columns a loop walks, the global that tells the shortest length.
    pub shortest_rows: FxHashMap<Kind, Global>,
    /// The first error of the observer. No pass runs after it.
    pub outcome: Result<(), InternalError>,
    /// The passes of [`Self::clean_up`] and of [`Self::simplify`].
    cleanup: &'static [Pass],
    simplification: &'static [Pass],
    observer: &'a mut Observer<'a>,
}

/// For each argument that is a known closure, the operation that makes it and its operand count.
pub type CallShape = Vec<Option<(Op, usize)>>;

/// The copies of functions that have been made for known closures.
pub struct Specialisations {
    pub made: FxHashMap<(FunctionId, CallShape), FunctionId>,
    /// How many more instructions may be copied.
    pub budget: usize,
    /// How many copies are being made, each for a call in the one before.
    pub nesting: usize,
}

/// What the functions whose ranges have been analysed tell about the others.
#[derive(Default)]
pub struct KnownRanges {
    pub arguments: SecondaryMap<FunctionId, Vec<Interval>>,
    pub contents: Contents,
    /// The allocations whose vectors may be read before they are filled.
    pub unfilled: Allocations,
}

impl<'a> Context<'a> {
    pub fn new(
        module: &'a mut Module,
        cleanup: &'static [Pass],
        simplification: &'static [Pass],
        observer: &'a mut Observer<'a>,
    ) -> Self {
        let budget = 2000 + 2 * module.functions.values().map(Function::size).sum::<usize>();
        Self {
            id: MAIN,
            graph: CallGraph::of(module),
            effects: Effects::new(module),
            points_to: PointsTo::default(),
            specialisations: Specialisations { made: FxHashMap::default(), budget, nesting: 0 },
            ranges: KnownRanges::default(),
            kept_parameters: SecondaryMap::new(),
            finished_loops: FxHashSet::default(),
            shortest_rows: FxHashMap::default(),
            outcome: Ok(()),
            module,
            cleanup,
            simplification,
            observer,
        }
    }

    /// Gets a function ready to be inlined or specialised.
    pub fn prepare(&mut self, id: FunctionId) {
        self.with_function(id, |context, function| {
            context.clean_up(function);
            context.simplify(function)
        });
    }

    /// Removes the cost of calls, closures and cells, and notes what callers may know of the result.
    pub fn simplify(&mut self, function: &mut Function) -> bool {
        let rounds =
            (0..MAX_ROUNDS).take_while(|_| self.run_all(self.simplification, function)).count();
        self.effects.summarise(self.id, function);
        rounds > 0
    }

    /// Takes a function out of the module while `work` changes it.
    pub fn with_function(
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

    /// Runs each pass once, and cleans up after those that change something.
    pub fn run_all(&mut self, passes: &[Pass], function: &mut Function) -> bool {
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
    pub fn clean_up(&mut self, function: &mut Function) {
        let mut idle = 0;
        for &pass in self.cleanup.iter().cycle().take(MAX_ROUNDS * self.cleanup.len()) {
            idle = if self.run(pass, function) { 1 } else { idle + 1 };
            if idle == self.cleanup.len() {
                break;
            }
        }
    }

    pub fn run(&mut self, (pass, run): Pass, function: &mut Function) -> bool {
        if self.outcome.is_err() {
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
