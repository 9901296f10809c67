//! The names that the generator may use at the point it has reached.

use super::types::Type;
use super::{Construct, Generator};

#[derive(Default)]
pub struct Scope {
    bindings: Vec<Binding>,
    /// Expressions written lately and still meaningful here, to be written again.
    recent: Vec<(String, Type)>,
    names_made: u32,
}

#[derive(Clone)]
pub struct Binding {
    pub name: String,
    pub ty: Type,
    pub role: Role,
    /// Text not yet written relies on this name, so nothing may hide it.
    pinned: bool,
}

#[derive(Clone, PartialEq)]
pub enum Role {
    Constant,
    /// A `VAR` or a `var` parameter that may be set.
    Cell,
    /// A loop's counter that is a valid index of the vector named.
    IndexOf(String),
    /// A function that is called but not passed around.
    Callable,
    /// A recursive function, whose first argument counts down. In its own body, this is the name
    /// of that parameter.
    Recursive(Option<String>),
}

impl Binding {
    pub fn is_value(&self) -> bool {
        !matches!(self.role, Role::Callable | Role::Recursive(_))
    }

    /// Whether it is a function with this result or, for `None`, a procedure.
    pub fn returns(&self, result: Option<&Type>) -> bool {
        self.ty.signature().is_some_and(|signature| signature.result.as_ref() == result)
    }
}

impl Scope {
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    /// The bindings from the `start`th on that are not hidden.
    pub fn visible(&self, start: usize) -> impl Iterator<Item = &Binding> {
        self.bindings.iter().enumerate().skip(start).filter_map(|(index, binding)| {
            let is_hidden =
                self.bindings[index + 1..].iter().any(|later| later.name == binding.name);
            (!is_hidden).then_some(binding)
        })
    }

    pub fn declare(&mut self, name: &str, ty: Type, role: Role) -> Binding {
        if self.bindings.iter().any(|earlier| earlier.name == name) {
            self.recent.clear();
        }
        let binding = Binding { name: name.into(), ty, role, pinned: false };
        self.bindings.push(binding.clone());
        binding
    }

    pub fn pin(&mut self, name: &str) {
        if let Some(binding) = self.bindings.iter_mut().rfind(|binding| binding.name == name) {
            binding.pinned = true;
        }
    }

    pub fn remember(&mut self, expression: &str, ty: &Type) {
        self.recent.push((expression.into(), ty.clone()));
    }
}

impl Generator {
    /// Runs `write` one level further in, and then forgets what it declared.
    pub(super) fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (bindings, recent) = (self.scope.len(), self.scope.recent.clone());
        self.nesting += 1;
        let result = write(self);
        self.nesting -= 1;
        self.scope.bindings.truncate(bindings);
        self.scope.recent = recent;
        result
    }

    /// A visible binding that suits, more often a recent one.
    pub(super) fn find(&mut self, suits: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let found: Vec<_> = self.scope.visible(0).filter(|binding| suits(binding)).collect();
        let rank = self.rng.choice(0..found.len())?.max(self.rng.usize(..found.len()));
        Some(found[rank].clone())
    }

    pub(super) fn recall(&mut self, ty: &Type) -> Option<String> {
        let latest = self.scope.recent.iter().rev().filter(|recent| recent.1 == *ty).take(5);
        self.rng.choice(latest.collect::<Vec<_>>()).map(|recent| recent.0.clone())
    }

    /// Names that no other has, one for each prefix.
    pub(super) fn fresh<const N: usize>(&mut self, prefixes: [&str; N]) -> [String; N] {
        self.scope.names_made += 1;
        prefixes.map(|prefix| format!("{prefix}{}", self.scope.names_made))
    }

    /// A name for a new binding, which now and then hides an older one.
    pub(super) fn name_for(&mut self, ty: &Type) -> String {
        if self.has(Construct::Shadowing) && self.chance(15) {
            let any_type = self.chance(30);
            if let Some(old) = self.find(|old| !old.pinned && (any_type || old.ty == *ty)) {
                return old.name;
            }
        }
        let [name] = self.fresh([match ty {
            Type::Int => "x",
            Type::Bool => "b",
            Type::Vector(_) => "v",
            Type::Function(signature) if signature.result.is_some() => "f",
            Type::Function(_) => "p",
        }]);
        name
    }

    /// Declares a name that the caller goes on using.
    pub(super) fn declare_pinned(&mut self, name: &str, ty: Type, role: Role) {
        self.scope.declare(name, ty, role);
        self.scope.pin(name);
    }
}
