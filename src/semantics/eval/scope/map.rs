//! A map from small numbers that is copied in constant time, and changed in logarithmic time.
//!
//! It is a digital search tree: the bits of a key, lowest first, lead to its node. A change copies
//! the nodes on that path if another map shares them.

use std::rc::Rc;

use crate::semantics::eval::memory::{self, Claim};

pub struct Map<V: 'static>(Option<Rc<Node<V>>>);

#[derive(Clone)]
struct Node<V: 'static> {
    key: u32,
    /// `None` once the key is removed.
    value: Option<V>,
    children: [Map<V>; 2],
    _claim: Claim,
}

impl<V: Clone> Map<V> {
    #[inline]
    pub fn get(&self, key: u32) -> Option<&V> {
        let (mut node, mut path) = (self.0.as_deref()?, key);
        while node.key != key {
            node = node.children[path as usize & 1].0.as_deref()?;
            path >>= 1;
        }
        node.value.as_ref()
    }

    /// Adds a key, changes its value or, with `None`, removes it.
    pub fn set(&mut self, key: u32, value: Option<V>) {
        let (mut link, mut path) = (&mut self.0, key);
        while let Some(node) = link {
            let node = Rc::make_mut(node);
            if node.key == key {
                node.value = value;
                return;
            }
            link = &mut node.children[path as usize & 1].0;
            path >>= 1;
        }
        let _claim = Claim::unchecked(size_of::<Node<V>>());
        *link = Some(Rc::new(Node { key, value, children: Default::default(), _claim }));
    }

    /// In the order of the keys; `None` if there are more than `limit`.
    pub fn entries(&self, limit: usize) -> Option<Vec<(u32, &V)>> {
        let (mut entries, mut maps) = (Vec::new(), vec![self]);
        while let Some(map) = maps.pop().filter(|_| entries.len() <= limit) {
            if let Some(node) = &map.0 {
                entries.extend(node.value.as_ref().map(|value| (node.key, value)));
                maps.extend(&node.children);
            }
        }
        entries.sort_by_key(|&(key, _)| key);
        (entries.len() <= limit).then_some(entries)
    }
}

impl<V> Default for Map<V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<V> Clone for Map<V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> Drop for Map<V> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|root| Rc::strong_count(root) == 1) {
            memory::drop_flat(last);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_change_leaves_earlier_copies_as_they_were() {
        let mut versions = vec![(Map::default(), BTreeMap::new())];
        for change in 0..700_u32 {
            let (mut map, mut model) = versions[change as usize].clone();
            let (key, value) = (change * 7 % 300, (change % 5 > 0).then_some(change));
            map.set(key, value);
            model.remove(&key);
            model.extend(value.map(|value| (key, value)));
            versions.push((map, model));
        }
        for (map, model) in versions.iter().step_by(13) {
            assert!((0..310).all(|key| map.get(key) == model.get(&key)));
            let entries = map.entries(300).unwrap();
            assert!(entries.into_iter().eq(model.iter().map(|(&key, value)| (key, value))));
        }
    }
}
