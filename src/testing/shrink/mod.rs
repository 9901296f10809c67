//! Test-case reduction: cutting a program down to the few lines that still show something.
//!
//! Edits know nothing of scopes and types. The caller's test decides which results to keep.

mod aps;
mod fun;

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::front::{self, Language};
use crate::text::source::Source;

/// Offers smaller and smaller programs to `keep`, which says whether to go on from each, or stops
/// the search. It ends by itself when no edit of the last program that was kept is kept.
pub fn shrink(source: &Source, mut keep: impl FnMut(&str) -> ControlFlow<(), bool>) {
    let mut tried = FxHashSet::default();
    let mut keep_if_new = |text: &str| match tried.insert(FxBuildHasher.hash_one(text)) {
        true => keep(text),
        false => ControlFlow::Continue(false),
    };
    // A program that cannot be parsed stays as it is.
    let _ = match Language::of(source) {
        Language::Aps => {
            front::aps::syntax::parse(source).map(|tree| descend(tree, &mut keep_if_new))
        }
        _ => front::fun::syntax::parse(source).map(|tree| descend(tree, &mut keep_if_new)),
    };
}

type Keep<'a> = &'a mut dyn FnMut(&str) -> ControlFlow<(), bool>;

/// A syntax tree that can be made smaller.
trait Tree: Clone + 'static {
    /// In the order in which they are tried.
    const EDITS: &[Edit<Self>];

    fn text(&self) -> String;
    fn size(&mut self) -> usize;
}

struct Edit<T> {
    /// How many places there are to edit, and how many ways at each.
    sites: fn(&mut T) -> usize,
    variants: usize,
    /// Takes a site and a variant, and returns `None` if they do not apply.
    apply: fn(&mut T, usize, usize) -> Option<()>,
}

/// Tries every kind of edit in turn, until none helps.
fn descend<T: Tree>(mut tree: T, keep: Keep<'_>) -> ControlFlow<()> {
    loop {
        let mut is_smaller = false;
        for edit in T::EDITS {
            is_smaller |= apply_everywhere(edit, &mut tree, keep)?;
        }
        if !is_smaller {
            return ControlFlow::Continue(());
        }
    }
}

/// Tries one kind of edit at every site, and tells whether any was kept.
fn apply_everywhere<T: Tree>(
    edit: &Edit<T>,
    tree: &mut T,
    keep: Keep<'_>,
) -> ControlFlow<(), bool> {
    let original_size = (tree.size(), tree.text().len());
    let (mut size, mut attempt, mut sites) = (original_size, 0, (edit.sites)(tree));
    while attempt < sites * edit.variants {
        let mut edited = tree.clone();
        let (site, variant) = (attempt / edit.variants, attempt % edit.variants);
        attempt += 1;
        if (edit.apply)(&mut edited, site, variant).is_none() {
            continue;
        }
        let text = edited.text();
        let new_size = (edited.size(), text.len());
        if new_size < size && keep(&text)? {
            (*tree, size) = (edited, new_size);
            // Something else is at this site now.
            (attempt, sites) = (site * edit.variants, (edit.sites)(tree));
        }
    }
    ControlFlow::Continue(size < original_size)
}
