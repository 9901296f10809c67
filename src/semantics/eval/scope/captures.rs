//! How a closure gets the variables that it needs, and no others, from the function around it.
//!
//! Copying them one by one would be quadratic: with `n` nested functions, of which the innermost
//! uses `m` variables, each level copies all `m`. So of the functions nested in another, the one
//! that needs the most starts from the outer function's map and removes what it does not need.
//! Only the others copy. A variable that is copied or removed joins a set at least as large as its
//! own, so the work for a whole program is close to linear ("small to large" merging).

use std::collections::BTreeSet;
use std::iter;

use super::{Binding, Map};

/// The bindings from outside a function that its closure must hold.
pub type Needs = BTreeSet<Binding>;

/// Which of a map's bindings to keep.
#[derive(Clone)]
pub enum Selection {
    Only(Vec<Binding>),
    AllBut(Vec<Binding>),
}

/// Where a nested function finds what it needs.
pub struct Plan {
    /// In the map of the outer function's closure.
    pub inherited: Selection,
    /// Among the outer function's own bindings.
    pub locals: Vec<Binding>,
}

/// Gives a plan for each function in `nested`, and the needs of the function around them. That
/// one's own bindings start at `first_local`, and it needs `also` for other reasons.
pub fn plan_captures(
    first_local: Binding,
    mut nested: Vec<Needs>,
    also: impl IntoIterator<Item = Binding>,
) -> (Vec<Plan>, Needs) {
    let locals: Vec<_> = nested.iter_mut().map(|needs| split_off(needs, first_local)).collect();
    let largest = (0..nested.len()).max_by_key(|&index| nested[index].len());
    let mut needs = largest.map(|index| std::mem::take(&mut nested[index])).unwrap_or_default();

    let others = nested.iter().flatten().copied().chain(also);
    let added: Needs = others.filter(|&it| it < first_local && needs.insert(it)).collect();

    let plan = |(index, (own, locals)): (usize, (Needs, _))| {
        let inherited = if Some(index) != largest {
            Selection::Only(own.into_iter().collect())
        } else if 2 * added.len() <= needs.len() {
            Selection::AllBut(added.iter().copied().collect())
        } else {
            Selection::Only(needs.difference(&added).copied().collect())
        };
        Plan { inherited, locals }
    };
    let plans = nested.into_iter().zip(locals).enumerate().map(plan).collect();
    (plans, needs)
}

/// Takes out the bindings from `first` on, in time that depends on their number alone.
fn split_off(needs: &mut Needs, first: Binding) -> Vec<Binding> {
    let mut taken: Vec<_> =
        iter::from_fn(|| (*needs.last()? >= first).then(|| needs.pop_last())?).collect();
    taken.reverse();
    taken
}

impl Selection {
    #[inline]
    pub fn of<V: Clone>(&self, whole: &Map<V>) -> Map<V> {
        match self {
            Self::Only(kept) => kept.iter().fold(Map::default(), |mut part, &binding| {
                part.set(binding, whole.get(binding).cloned());
                part
            }),
            Self::AllBut(removed) => removed.iter().fold(whole.clone(), |mut part, &binding| {
                part.set(binding, None);
                part
            }),
        }
    }
}

impl Default for Selection {
    fn default() -> Self {
        Self::Only(Vec::new())
    }
}
