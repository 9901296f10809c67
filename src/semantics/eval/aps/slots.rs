//! Where each name's value will be when the program runs.
//!
//! ```text
//! FUN f int [a:int] [ CONST b int 1; RETURN ([c:int] (add a c) (g b)) ]
//! ```
//!
//! In `f`, `a` and `b` are the local slots 0 and 1, and `g` is captured. In the lambda, `c` is
//! local and `a` is captured. If the lambda used `g` too, `f` would also have to pass it on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Function, Passed, Slot, Variable};
use crate::semantics::eval::scope::{Binding, Needs, Plan, Scope, plan_captures};

#[derive(Default)]
pub struct Slots {
    scope: Scope,
    /// For each binding, its slot in the function that it belongs to.
    own_slots: Vec<Slot>,
    /// The function that is being resolved, or the top level.
    current: OpenFunction,
    enclosing: Vec<OpenFunction>,
}

#[derive(Default)]
struct OpenFunction {
    first_local: Binding,
    /// How many of its parameters and definitions are in scope.
    height: u32,
    /// The outer bindings that its body uses, and the position of each in that list.
    captures: Vec<Binding>,
    positions: FxHashMap<Binding, u32>,
    /// What the functions nested in it capture.
    captured_inside: Vec<Binding>,
    /// Those of the nested functions that pass bindings on, and what each one passes.
    passing: Vec<Rc<Function>>,
    passed: Vec<Needs>,
}

/// A point to come back to, when the definitions made since go out of scope.
#[derive(Clone, Copy)]
pub struct Mark {
    first: Binding,
    pub height: u32,
}

impl Slots {
    pub fn is_bound(&self, name: &str) -> bool {
        self.scope.get(name).is_some()
    }

    /// The slot of a name in the function that defines it.
    pub fn own_slot(&self, name: &str) -> Option<Slot> {
        self.scope.get(name).map(|binding| self.own_slots[binding as usize])
    }

    /// A use of a name by the current function.
    pub fn variable(&mut self, name: &Rc<str>) -> Variable {
        let OpenFunction { first_local, captures, positions, .. } = &mut self.current;
        let slot = match self.scope.get(name) {
            Some(local) if local >= *first_local => self.own_slots[local as usize],
            Some(outer) => Slot::Captured(*positions.entry(outer).or_insert_with(|| {
                captures.push(outer);
                captures.len() as u32 - 1
            })),
            None => Slot::Unbound,
        };
        Variable { slot, name: Rc::clone(name) }
    }

    pub fn define(&mut self, name: &Rc<str>) {
        self.scope.bind(name);
        self.own_slots.push(Slot::Local(self.current.height));
        self.current.height += 1;
    }

    pub fn mark(&self) -> Mark {
        Mark { first: self.scope.next_binding(), height: self.current.height }
    }

    pub fn leave(&mut self, mark: Mark) {
        self.scope.leave(mark.first);
        self.current.height = mark.height;
    }

    /// The function's own name is bound last, so it hides a parameter of the same name.
    pub fn enter_function(&mut self, parameters: &[Rc<str>], own_name: Option<&Rc<str>>) {
        let inner = OpenFunction { first_local: self.scope.next_binding(), ..Default::default() };
        self.enclosing.push(std::mem::replace(&mut self.current, inner));
        parameters.iter().for_each(|name| self.define(name));
        if let Some(name) = own_name {
            self.scope.bind(name);
            self.own_slots.push(Slot::Callee);
        }
    }

    /// `build` makes the function from its captures.
    pub fn leave_function(
        &mut self,
        build: impl FnOnce(Box<[Variable]>) -> Function,
    ) -> Rc<Function> {
        let passed = self.plan_nested_functions();
        let outer = self.enclosing.pop().unwrap_or_default();
        let inner = std::mem::replace(&mut self.current, outer);
        self.scope.leave(inner.first_local);

        let function = Rc::new(build(inner.captures.iter().map(|&it| self.source(it)).collect()));
        self.current.captured_inside.extend(inner.captures);
        if !passed.is_empty() {
            self.current.passing.push(Rc::clone(&function));
            self.current.passed.push(passed);
        }
        function
    }

    /// Completes the functions nested in the current one, and gives what it must pass on to them.
    pub fn plan_nested_functions(&mut self) -> Needs {
        let passed = std::mem::take(&mut self.current.passed);
        let captured = self.current.captured_inside.drain(..);
        let (plans, needs) = plan_captures(self.current.first_local, passed, captured);
        for (function, plan) in std::mem::take(&mut self.current.passing).iter().zip(plans) {
            let Plan { inherited, locals } = plan;
            let locals = locals.into_iter().map(|local| (local, self.source(local))).collect();
            function.passed.get_or_init(|| Passed { inherited, locals });
        }
        needs
    }

    /// Where the current function finds a binding when it makes a closure.
    fn source(&self, binding: Binding) -> Variable {
        let is_local = binding >= self.current.first_local;
        let slot = if is_local { self.own_slots[binding as usize] } else { Slot::Passed(binding) };
        Variable { slot, name: Rc::clone(self.scope.name(binding)) }
    }
}
