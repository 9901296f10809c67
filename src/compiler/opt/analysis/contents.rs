//! The interval of all that the program ever puts in each [`Place`].

use rustc_hash::FxHashMap;

use super::interval::Interval;
use super::points_to::Place;
use crate::compiler::ir::{Allocations, Kind};

/// The default one knows nothing.
#[derive(Clone, Default, PartialEq)]
pub struct Contents {
    intervals: FxHashMap<Place, Interval>,
    /// Whether a place that has no interval is never written.
    is_complete: bool,
}

impl Contents {
    /// The contents of a program that writes nothing.
    pub fn empty() -> Self {
        Self { is_complete: true, ..Self::default() }
    }

    pub fn write(&mut self, place: Place, written: Interval) {
        self.intervals.entry(place).and_modify(|old| *old = old.join(written)).or_insert(written);
    }

    /// What is read from one of `places`. If none is written, no such read ever ends, and any
    /// answer will do.
    pub fn read(&self, places: &[Place]) -> Interval {
        if !self.is_complete || places.contains(&Place::Elsewhere) {
            return Interval::ANY;
        }
        let written = places.iter().filter_map(|place| self.intervals.get(place).copied());
        written.reduce(Interval::join).unwrap_or(Interval::only(0))
    }

    pub fn cells(&self, kind: Kind, allocations: Allocations) -> Interval {
        Interval::of_kind(kind).meet(self.read(&Place::cells(allocations)))
    }

    /// Makes room for `more`, with `grow` for each interval that is too small. Says if any was.
    pub fn include(&mut self, more: &Self, grow: fn(Interval, Interval) -> Interval) -> bool {
        let mut has_grown = false;
        for (&place, &new) in &more.intervals {
            let old = self.intervals.get(&place).copied();
            if !old.is_some_and(|old| old.contains(new)) {
                self.intervals.insert(place, old.map_or(new, |old| grow(old, new)));
                has_grown = true;
            }
        }
        has_grown
    }
}
