//! Names, for both interpreters: which binding each one means, and what a closure keeps.

mod captures;
mod map;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use captures::{Needs, Plan, Selection, plan_captures};
pub use map::Map;

/// The number of a definition or a parameter. Numbers grow in the order of the source.
pub type Binding = u32;

/// What each name means at the point that a walk over the program has reached.
#[derive(Default)]
pub struct Scope {
    /// Every binding met so far, in scope or not.
    bindings: Vec<Entry>,
    visible: FxHashMap<Rc<str>, Binding>,
    newest: Option<Binding>,
}

struct Entry {
    name: Rc<str>,
    /// The newest binding in scope when this one was made, and the one of the same name.
    previous: Option<Binding>,
    hidden: Option<Binding>,
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<Binding> {
        self.visible.get(name).copied()
    }

    pub fn name(&self, binding: Binding) -> &Rc<str> {
        &self.bindings[binding as usize].name
    }

    /// The number that the next binding will get.
    pub fn next_binding(&self) -> Binding {
        self.bindings.len() as Binding
    }

    pub fn bind(&mut self, name: &Rc<str>) -> Binding {
        let binding = self.next_binding();
        let hidden = self.visible.insert(Rc::clone(name), binding);
        let previous = self.newest.replace(binding);
        self.bindings.push(Entry { name: Rc::clone(name), previous, hidden });
        binding
    }

    /// Ends the scope of `first` and of every later binding.
    pub fn leave(&mut self, first: Binding) {
        while let Some(binding) = self.newest.filter(|&newest| newest >= first) {
            let Entry { name, previous, hidden } = &self.bindings[binding as usize];
            match hidden {
                Some(hidden) => self.visible.insert(Rc::clone(name), *hidden),
                None => self.visible.remove(name),
            };
            self.newest = *previous;
        }
    }

    /// The newest binding in scope.
    pub fn newest(&self) -> Option<Binding> {
        self.newest
    }

    /// `newest`, and the bindings that were in scope when it was made, from the newest.
    pub fn chain(&self, newest: Option<Binding>) -> impl Iterator<Item = Binding> {
        std::iter::successors(newest, |&binding| self.bindings[binding as usize].previous)
    }
}
