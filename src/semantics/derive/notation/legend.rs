//! The names that keep judgements short, and the legend that defines each of them once.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::formula::{self, LONGEST_LIST};
use crate::semantics::eval::environment::{Bound, Environment};

/// A definition may bring in further names. This many are followed up for one mention, since a
/// judgement whose premises are left out can mention a chain of a million closures.
const FOLLOWED_UP: usize = 16;

#[derive(Default)]
pub struct Legend {
    /// For each letter, in order of first use, the definitions of its names.
    letters: Vec<(char, Vec<String>)>,
}

/// A name's place in a [`Legend`].
#[derive(Clone, Copy)]
pub struct Entry {
    group: usize,
    index: usize,
}

impl Legend {
    /// A new name, to be defined later.
    pub fn reserve(&mut self, letter: char) -> Entry {
        let group =
            self.letters.iter().position(|(other, _)| *other == letter).unwrap_or_else(|| {
                self.letters.push((letter, Vec::new()));
                self.letters.len() - 1
            });
        let definitions = &mut self.letters[group].1;
        definitions.push("…".into());
        Entry { group, index: definitions.len() - 1 }
    }

    pub fn name(&self, entry: Entry) -> String {
        formula::name(self.letters[entry.group].0, entry.index + 1)
    }

    pub fn define(&mut self, entry: Entry, definition: String) {
        self.letters[entry.group].1[entry.index] = definition;
    }

    /// A new name for something that is known now.
    pub fn add(&mut self, letter: char, definition: String) -> String {
        let entry = self.reserve(letter);
        self.define(entry, definition);
        self.name(entry)
    }

    pub fn into_lines(self) -> Vec<(String, String)> {
        let lines = self.letters.into_iter().flat_map(|(letter, definitions)| {
            (1..).map(move |number| formula::name(letter, number)).zip(definitions)
        });
        lines.collect()
    }
}

/// Names for an interpreter's environments and closures, which are told apart by identity.
pub struct Names<T> {
    pub legend: Legend,
    /// Each thing is kept alive, so that no other takes its identity.
    named: FxHashMap<Identity, (Entry, T)>,
    undefined: VecDeque<(Entry, T)>,
}

/// The address of something alive and, for a closure of Fun, the number of its term.
pub type Identity = (usize, Option<u32>);

impl<T: Clone> Names<T> {
    pub fn new() -> Self {
        Self { legend: Legend::default(), named: FxHashMap::default(), undefined: VecDeque::new() }
    }

    /// The thing's name. A new one is defined by the next [`Self::define_new`].
    pub fn mention(&mut self, letter: char, identity: Identity, thing: T) -> String {
        let (entry, _) = self.named.entry(identity).or_insert_with(|| {
            let entry = self.legend.reserve(letter);
            self.undefined.push_back((entry, thing.clone()));
            (entry, thing)
        });
        self.legend.name(*entry)
    }

    pub fn define_new(&mut self, mut definition: impl FnMut(&mut Self, &T) -> String) {
        for _ in 0..FOLLOWED_UP {
            let Some((entry, thing)) = self.undefined.pop_front() else { return };
            let text = definition(self, &thing);
            self.legend.define(entry, text);
        }
        self.undefined.clear();
    }

    /// An environment as one that has a name or needs one, and the bindings added, oldest first.
    pub fn extension<'e, 'p, V: Bound<'p>>(
        &self,
        mut environment: &'e Environment<'p, V>,
    ) -> (&'e Environment<'p, V>, Vec<(&'p str, &'e V)>) {
        let mut added = Vec::new();
        while let Some((name, value, older)) = environment.split() {
            added.insert(0, (name, value));
            environment = older;
            if added.len() == LONGEST_LIST || self.named.contains_key(&(older.identity(), None)) {
                break;
            }
        }
        (environment, added)
    }
}
