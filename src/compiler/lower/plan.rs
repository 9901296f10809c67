//! Decides where each binding lives, from what a first walk over the program reports.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::captures::{Captures, Class, FreeVariables, Layouts};
use crate::compiler::ir::{FunctionId, MAIN};
use crate::front::aps::check::tree::BindingId;

#[derive(Default)]
pub struct Plan {
    /// Whether the closure of each function that takes an argument starts with a field that the
    /// language has its own use for.
    pub has_headers: bool,
    pub functions: PrimaryMap<FunctionId, FunctionPlan>,
    pub captures: SecondaryMap<FunctionId, Captures>,
    pub bindings: SecondaryMap<BindingId, BindingPlan>,
}

#[derive(Default)]
pub struct FunctionPlan {
    /// The names of enclosing functions that its own code uses, captured or not, in order.
    pub outer_names: Vec<BindingId>,
    needs_header: bool,
}

#[derive(Clone, Copy, Default)]
pub struct BindingPlan {
    /// The function that defines it.
    owner: Option<FunctionId>,
    pub known: Option<Known>,
    /// The class of the word that stands for it, which for a `VAR` is the address of its cell.
    pub class: Class,
    /// Whether its definition runs at most once, so that it can have a fixed address.
    runs_once: bool,
    /// Whether it needs no capturing, because it is the same wherever it is used.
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
    /// Whether a function's closure is the same every time, so that it is made at compile time.
    pub fn is_static(&self, id: FunctionId) -> bool {
        self.captures[id].is_empty() && !self.functions[id].needs_header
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
    enclosing: Vec<(FunctionId, FreeVariables)>,
    /// How many constructs around it, such as loops, keep its definitions from being globals.
    pub local_scopes: usize,
    /// The most variables that a flat closure holds.
    max_flat: usize,
}

impl Planner {
    pub fn new(max_flat: usize) -> Self {
        let mut plan = Plan::default();
        plan.functions.push(FunctionPlan::default());
        let enclosing = vec![(MAIN, FreeVariables::default())];
        Self { plan, enclosing, local_scopes: 0, max_flat }
    }

    fn current(&mut self) -> &mut (FunctionId, FreeVariables) {
        let last = self.enclosing.len() - 1;
        &mut self.enclosing[last]
    }

    pub fn define(&mut self, binding: BindingId, known: Option<Known>) {
        let (owner, free) = self.current();
        free.define(binding);
        let owner = *owner;
        let plan = &mut self.plan.bindings[binding];
        (plan.owner, plan.known) = (Some(owner), known);
        plan.runs_once = owner == MAIN && self.local_scopes == 0;
        // What a function defined once uses is global, so it captures nothing.
        plan.is_static =
            known.is_some_and(|known| plan.runs_once || matches!(known, Known::Word(_)));
    }

    pub fn record_use(&mut self, binding: BindingId) {
        let user = self.current().0;
        let plan = &mut self.plan.bindings[binding];
        if plan.owner == Some(user) {
            return;
        }
        plan.used_by_inner_function = true;
        self.plan.functions[user].outer_names.push(binding);
        if !plan.is_static && !plan.runs_once {
            self.current().1.add_use(binding);
        }
    }

    /// Enters a function, which is the value of `name` if it has one.
    pub fn open_function(
        &mut self,
        name: Option<BindingId>,
        parameters: &[BindingId],
    ) -> FunctionId {
        let needs_header = self.plan.has_headers && !parameters.is_empty();
        let id = self.plan.functions.push(FunctionPlan { needs_header, ..FunctionPlan::default() });
        let mut free = FreeVariables::default();
        if let Some(name) = name {
            self.define(name, Some(Known::Function(id)));
            // A recursive function has its own closure at hand.
            free.define(name);
        }
        self.enclosing.push((id, free));
        parameters.iter().for_each(|&parameter| self.define(parameter, None));
        id
    }

    pub fn close_function(&mut self, name: Option<BindingId>) {
        let Some((id, free)) = self.enclosing.pop() else { return };
        let Plan { captures, functions, bindings, .. } = &mut self.plan;
        let class_of = &|binding| bindings[binding].class;
        if let Some((_, parent)) = self.enclosing.last_mut() {
            Layouts { captures, class_of, max_flat: self.max_flat }.close(id, free, parent);
        }
        functions[id].outer_names.sort_unstable();
        functions[id].outer_names.dedup();
        if let Some(name) = name {
            self.plan.bindings[name].is_static = self.plan.is_static(id);
        }
    }

    pub fn finish(mut self) -> Plan {
        let Plan { captures, bindings, .. } = &mut self.plan;
        let class_of = &|binding| bindings[binding].class;
        if let Some((_, program)) = self.enclosing.pop() {
            Layouts { captures, class_of, max_flat: self.max_flat }.close_program(program);
        }
        self.plan
    }
}
