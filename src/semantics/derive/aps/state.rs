//! The stores and the outputs of APS, in the formulary's notation.
//!
//! The interpreter keeps one store and changes it in place. Here each state of it that a judgement
//! mentions gets a name, defined by the changes since the one before; likewise for the output.

use std::collections::VecDeque;

use super::values::{Location, Values};
use crate::semantics::derive::notation::formula::{self, MAX_ITEMS};
use crate::semantics::eval::aps::value::{Address, Value, Vector};
use crate::semantics::eval::integer::Integer;

#[derive(Clone)]
pub struct Store {
    /// The latest state that has a name, and the first few cells changed since.
    name: String,
    changes: Vec<(Location, Change)>,
}

#[derive(Clone)]
enum Change {
    Variable,
    Vector { length: usize },
    Stored(Value),
}

pub struct Output {
    /// The latest state that has a name, and the last few integers echoed since, newest first.
    name: String,
    echoes: VecDeque<Integer>,
}

impl Store {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), changes: Vec::new() }
    }

    pub fn name(&mut self, values: &mut Values) -> String {
        if !self.changes.is_empty() {
            let changes = self.changes.drain(..).map(|(location, change)| {
                let (address, cell) = (location.text(), |offset| Location { offset, ..location });
                match change {
                    Change::Variable => format!("{address} = any"),
                    Change::Vector { length } => {
                        let last = (length > 1).then(|| format!(" … {}", cell(length).text()));
                        let cells = cell(1).text() + &last.unwrap_or_default();
                        let length = values.integer(&Integer::Small(length as i64));
                        format!("{address} = {length}; {cells} = any")
                    }
                    Change::Stored(new) => format!("{address} := {}", values.value(&new)),
                }
            });
            let definition = format!("{}[{}]", self.name, formula::list(changes, "; "));
            self.name = values.environments.legend.add('σ', definition);
        }
        self.name.clone()
    }

    pub fn allocated_variable(&mut self, address: &Address) {
        self.change(Location::of(address), Change::Variable);
    }

    pub fn allocated_vector(&mut self, vector: &Vector) {
        let location = Location { number: vector.number, offset: 0 };
        self.change(location, Change::Vector { length: vector.length() });
    }

    pub fn stored(&mut self, address: &Address) {
        self.change(Location::of(address), Change::Stored(address.get()));
    }

    fn change(&mut self, location: Location, change: Change) {
        if let Some(earlier) = self.changes.iter_mut().find(|(other, _)| *other == location) {
            earlier.1 = change;
        } else if self.changes.len() <= MAX_ITEMS {
            self.changes.push((location, change));
        }
    }
}

impl Output {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), echoes: VecDeque::new() }
    }

    pub fn name(&mut self, values: &mut Values) -> String {
        if !self.echoes.is_empty() {
            let echoes = self.echoes.drain(..).map(|integer| formula::integer(&integer));
            let definition = format!("{} · {}", formula::list(echoes, " · "), self.name);
            self.name = values.environments.legend.add('ω', definition);
        }
        self.name.clone()
    }

    pub fn echoed(&mut self, integer: &Integer) {
        self.echoes.truncate(MAX_ITEMS);
        self.echoes.push_front(integer.clone());
    }
}
