//! Decides where each binding lives, and what each function captures.
//!
//! A closure is *flat*: it holds a copy of all that its function, and the functions inside it, use
//! from outside. That is the fastest to read, but its cost grows with the square of the nesting.
//! So past [`FLAT_DEPTH`] a closure is *linked*: it holds what comes from the function just around
//! it, and a link to that function's closure.

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::compiler::ir::{FunctionId, MAIN};
use crate::front::aps::check::tree::BindingId;

const FLAT_DEPTH: usize = 8;

/// The most nodes that a function may have and be optimised. Beyond it, register allocation would
/// no longer take time in step with size.
const GIANT_SIZE: usize = 6000;

#[derive(Default)]
pub struct Plan {
    /// Whether the closure of each function that takes an argument starts with a field that the
    /// language has its own use for.
    pub has_headers: bool,
    pub functions: PrimaryMap<FunctionId, FunctionPlan>,
    pub bindings: SecondaryMap<BindingId, BindingPlan>,
}

#[derive(Default)]
pub struct FunctionPlan {
    /// The function around it.
    pub parent: Option<FunctionId>,
    /// How many functions are around it, the program included.
    pub depth: usize,
    pub captures: Vec<BindingId>,
    capture_indices: FxHashMap<BindingId, usize>,
    /// The names of enclosing functions that its own code uses, captured or not.
    pub outer_names: BTreeSet<BindingId>,
    size: usize,
    needs_header: bool,
}

#[derive(Clone, Copy, Default)]
pub struct BindingPlan {
    /// The function that defines it.
    owner: Option<FunctionId>,
    pub known: Option<Known>,
    /// Whether its definition runs at most once, so that it can have a fixed address.
    runs_once: bool,
    /// Whether it needs no capturing, being the same wherever it is used.
    pub is_static: bool,
    used_by_inner_function: bool,
    pub address_taken: bool,
}

/// What a binding is known to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    Word(i64),
    Function(FunctionId),
}

impl Plan {
    /// The depth of the closure in which a function at `depth` finds `binding`.
    pub fn holder_depth(&self, binding: BindingId, depth: usize) -> usize {
        (self.owner_depth(binding) + 1).max(depth.min(FLAT_DEPTH))
    }

    fn owner_depth(&self, binding: BindingId) -> usize {
        self.bindings[binding].owner.map_or(0, |owner| self.functions[owner].depth)
    }
}

impl FunctionPlan {
    pub fn is_linked(&self) -> bool {
        self.depth > FLAT_DEPTH
    }

    /// Whether its closure is the same every time, so that it can be made at compile time.
    pub fn is_static(&self) -> bool {
        self.captures.is_empty() && !self.is_linked() && !self.needs_header
    }

    pub fn is_giant(&self) -> bool {
        self.size > GIANT_SIZE
    }

    pub fn capture_index(&self, binding: BindingId) -> usize {
        self.capture_indices[&binding]
    }
}

impl BindingPlan {
    pub fn is_global(&self) -> bool {
        self.runs_once && self.used_by_inner_function && !self.is_static
    }

    /// Whether a variable must be in memory, for a closure or a callee to reach it.
    pub fn is_shared(&self) -> bool {
        self.used_by_inner_function || self.address_taken
    }
}

/// Makes a plan from what a walk over the program tells it, in the order of the source.
pub struct Planner {
    pub plan: Plan,
    /// The functions around the current node, the program first.
    enclosing: Vec<FunctionId>,
    /// How many loops are around it.
    pub loops: usize,
}

impl Planner {
    pub fn new() -> Self {
        let mut plan = Plan::default();
        plan.functions.push(FunctionPlan::default());
        Self { plan, enclosing: vec![MAIN], loops: 0 }
    }

    fn current(&self) -> FunctionId {
        self.enclosing[self.enclosing.len() - 1]
    }

    pub fn grow(&mut self, nodes: usize) {
        let current = self.current();
        self.plan.functions[current].size += nodes;
    }

    pub fn define(&mut self, binding: BindingId, known: Option<Known>) {
        let runs_once = self.current() == MAIN && self.loops == 0;
        // What a function defined once uses is global, so it captures nothing.
        let is_static = known.is_some_and(|known| runs_once || matches!(known, Known::Word(_)));
        let owner = Some(self.current());
        self.plan.bindings[binding] =
            BindingPlan { owner, known, runs_once, is_static, ..BindingPlan::default() };
    }

    pub fn record_use(&mut self, binding: BindingId) {
        let (depth, owner_depth) = (self.enclosing.len() - 1, self.plan.owner_depth(binding));
        if depth > owner_depth {
            self.plan.bindings[binding].used_by_inner_function = true;
            self.plan.functions[self.enclosing[depth]].outer_names.insert(binding);
        }
        let plan = self.plan.bindings[binding];
        if plan.is_static || plan.runs_once || depth == owner_depth {
            return;
        }
        let known = plan.known;
        for &holder in &self.enclosing[owner_depth + 1..=self.plan.holder_depth(binding, depth)] {
            // A recursive function has its own closure at hand.
            let function = &mut self.plan.functions[holder];
            if known != Some(Known::Function(holder)) {
                function.capture_indices.entry(binding).or_insert_with(|| {
                    function.captures.push(binding);
                    function.captures.len() - 1
                });
            }
        }
    }

    /// Enters a function, which is the value of `name` if it has one.
    pub fn open_function(
        &mut self,
        name: Option<BindingId>,
        parameters: &[BindingId],
    ) -> FunctionId {
        let (parent, depth) = (Some(self.current()), self.enclosing.len());
        let needs_header = self.plan.has_headers && !parameters.is_empty();
        let id = self.plan.functions.push(FunctionPlan {
            parent,
            depth,
            needs_header,
            ..FunctionPlan::default()
        });
        if let Some(name) = name {
            self.define(name, Some(Known::Function(id)));
        }
        self.enclosing.push(id);
        self.grow(parameters.len());
        parameters.iter().for_each(|&parameter| self.define(parameter, None));
        id
    }

    pub fn close_function(&mut self, name: Option<BindingId>) {
        let function = &self.plan.functions[self.current()];
        if let Some(name) = name {
            self.plan.bindings[name].is_static = function.is_static();
        }
        let fields = function.captures.len() + usize::from(function.is_linked());
        self.enclosing.pop();
        self.grow(fields);
    }
}
