//! Environments: the `ρ` of APS and the `E` of Fun.
//!
//! As in the rules, an environment is a list of bindings, newest first, and extending one leaves
//! it as it was. Two things are added for large programs. A long stretch that look-ups often walk
//! gets an index, and a chain of any length is freed without recursion.

use std::cell::{Cell, OnceCell};
use std::iter;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::failure::{Failure, Outcome};
use super::memory::{self, Claim};

/// What a binding is taken to cost, with the closure or the variable that it may hold.
const BINDING_BYTES: usize = 160;

/// One binding in this many can index those before it.
const INDEX_INTERVAL: u32 = 16;

/// What a name can be bound to.
pub trait Bound<'p>: Sized {
    /// Gives up the environment that this keeps alive, if it keeps one.
    fn into_environment(self) -> Option<Environment<'p, Self>>;
}

pub struct Environment<'p, V: Bound<'p>>(Option<Rc<Binding<'p, V>>>);

struct Binding<'p, V: Bound<'p>> {
    name: &'p str,
    value: V,
    older: Environment<'p, V>,
    /// How many bindings are older.
    depth: u32,
    /// How many look-ups have gone past it for want of an index.
    misses: Cell<u32>,
    index: OnceCell<Box<Index<'p, V>>>,
}

/// The newest binding of each name in a stretch of the list.
struct Index<'p, V: Bound<'p>> {
    bindings: FxHashMap<&'p str, Rc<Binding<'p, V>>>,
    beyond: Environment<'p, V>,
    _claim: Claim,
}

impl<'p, V: Bound<'p>> Environment<'p, V> {
    pub const EMPTY: Self = Self(None);

    /// `ρ[name = value]`
    pub fn bind(self, name: &'p str, value: V) -> Outcome<Self> {
        if !memory::claim(BINDING_BYTES) {
            return Err(Failure::no_room_for_binding());
        }
        let depth = self.0.as_ref().map_or(0, |newest| newest.depth + 1);
        let (misses, index) = (Cell::new(0), OnceCell::new());
        Ok(Self(Some(Rc::new(Binding { name, value, older: self, depth, misses, index }))))
    }

    /// `ρ(name)`
    pub fn get(&self, name: &str) -> Option<&V> {
        let mut binding = self.0.as_deref()?;
        // Most names differ in their first letter, which saves a call to compare the rest.
        while binding.name.as_bytes().first() != name.as_bytes().first() || binding.name != name {
            let rest = match binding.index() {
                Some(index) => match index.bindings.get(name) {
                    Some(found) => return Some(&found.value),
                    None => &index.beyond,
                },
                None => &binding.older,
            };
            binding = rest.0.as_deref()?;
        }
        Some(&binding.value)
    }

    /// The newest binding, and the environment that it extends.
    pub fn split(&self) -> Option<(&'p str, &V, &Self)> {
        self.0.as_deref().map(|newest| (newest.name, &newest.value, &newest.older))
    }

    /// A number that no other environment has while this one is alive.
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |newest| Rc::as_ptr(newest).addr())
    }

    /// Lets go of the newest binding, and returns it if nothing else holds it.
    fn take_if_last(&mut self) -> Option<Binding<'p, V>> {
        self.0.take().and_then(Rc::into_inner)
    }
}

impl<'p, V: Bound<'p>> Binding<'p, V> {
    #[inline]
    fn index(&self) -> Option<&Index<'p, V>> {
        if self.depth == 0 || !self.depth.is_multiple_of(INDEX_INTERVAL) {
            return None;
        }
        self.index.get().map(Box::as_ref).or_else(|| self.index_if_worthwhile())
    }

    /// An index reaches back by the largest power of two that divides the depth, as in a Fenwick
    /// tree, so a look-up goes through a logarithmic number of them. It is built only once enough
    /// look-ups have missed it to pay for it, since a call's own bindings do not last.
    #[inline(never)]
    fn index_if_worthwhile(&self) -> Option<&Index<'p, V>> {
        let reach = 1 << self.depth.trailing_zeros();
        self.misses.set(self.misses.get().saturating_add(1));
        if self.misses.get() < INDEX_INTERVAL + reach / INDEX_INTERVAL {
            return None;
        }
        let mut older = iter::successors(self.older.0.as_ref(), |next| next.older.0.as_ref());
        let mut bindings = FxHashMap::default();
        self.misses.set(0);
        // The stretch stops short of the binding that has the next index.
        for binding in older.by_ref().take(reach as usize - 1) {
            bindings.try_reserve(1).ok()?;
            bindings.entry(binding.name).or_insert_with(|| Rc::clone(binding));
        }
        let _claim = Claim::new(bindings.capacity() * size_of::<(&str, Rc<Self>)>()).ok()?;
        let beyond = Environment(older.next().cloned());
        Some(self.index.get_or_init(|| Box::new(Index { bindings, beyond, _claim })))
    }
}

impl<'p, V: Bound<'p>> Clone for Environment<'p, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<'p, V: Bound<'p>> Drop for Environment<'p, V> {
    #[inline]
    fn drop(&mut self) {
        if self.0.as_ref().is_some_and(|newest| Rc::strong_count(newest) == 1) {
            free(self);
        }
    }
}

#[inline(never)]
fn free<'p, V: Bound<'p>>(environment: &mut Environment<'p, V>) {
    let mut postponed = Vec::new();
    let mut next = environment.take_if_last();
    while let Some(Binding { value, mut older, index, .. }) = next {
        memory::release(BINDING_BYTES);
        // All that an index holds is also held through `older`, so this frees no binding.
        drop(index);
        let captured = value.into_environment().and_then(|mut captured| captured.take_if_last());
        next = match (captured, older.take_if_last()) {
            (Some(captured), Some(older)) => {
                postponed.push(older);
                Some(captured)
            }
            (captured, older) => captured.or(older).or_else(|| postponed.pop()),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl<'p> Bound<'p> for usize {
        fn into_environment(self) -> Option<Environment<'p, Self>> {
            None
        }
    }

    #[test]
    fn indexes_find_the_same_binding_as_a_walk() {
        let names: Vec<String> = (0..700).map(|number| format!("x{}", number * 7 % 300)).collect();
        let mut environments = vec![Environment::EMPTY];
        for (position, name) in names.iter().enumerate() {
            environments.push(environments[position].clone().bind(name, position).ok().unwrap());
        }
        for (length, environment) in environments.iter().enumerate().step_by(13) {
            for name in &names {
                let newest = names[..length].iter().rposition(|other| other == name);
                assert_eq!(environment.get(name).copied(), newest);
            }
        }
        assert!(environments[513].0.as_ref().unwrap().index.get().is_some());
    }
}
