//! Splitting a tree that is too large to take in at once into numbered parts.

use crate::semantics::derive::notation::formula;
use crate::semantics::derive::tree::{Derivation, Node};

/// The most levels of rules in a part that is drawn with bars.
const MAX_HEIGHT: usize = 12;

/// In characters: the room between two premises, and that of a reference to a part.
const GAP: usize = 3;
const REFERENCE: usize = 4;

/// A failure's sentence is set as a paragraph of at most this many characters a line.
pub const FAILURE_WIDTH: usize = 44;

/// The roots of the parts, in the order in which a reader meets them.
pub struct Parts(Vec<usize>);

impl Parts {
    /// For an indented tree: parts of at most `levels` levels, not counting leaves.
    pub fn by_depth(derivation: &Derivation, levels: usize) -> Self {
        let mut roots = vec![0];
        let mut depths = vec![0; derivation.nodes.len()];
        for node in 0..derivation.nodes.len() {
            let premises = derivation.premises(node);
            if depths[node] >= levels
                && premises.iter().any(|&premise| derivation.is_branch(premise))
            {
                roots.push(node);
                depths[node] = 0;
            }
            for &premise in premises {
                depths[premise] = depths[node] + 1;
            }
        }
        Self(roots)
    }

    /// For premises side by side over a bar: parts about `width` characters wide at most. From the
    /// leaves down, a rule that does not fit gives up its widest premises.
    pub fn by_width(derivation: &Derivation, width: usize) -> Self {
        let mut roots = vec![0];
        let mut extents = vec![Extent::default(); derivation.nodes.len()];
        for (index, node) in derivation.nodes.iter().enumerate().rev() {
            let length = |text: &str| formula::plain(text).chars().count();
            let (own, label) = match node {
                Node::Inference(inference) => {
                    (length(&inference.judgement), derivation.label(inference).len())
                }
                Node::Conditions(lines) => {
                    (lines.iter().map(|it| length(it)).max().unwrap_or(0), 0)
                }
                Node::Failure(sentence) => (length(sentence).min(FAILURE_WIDTH), 0),
                Node::Omitted => (1, 0),
            };
            let premises = derivation.premises(index);
            extents[index] = loop {
                let above = premises.iter().map(|&premise| extents[premise].width + GAP).sum();
                let tallest = premises.iter().map(|&premise| extents[premise].height).max();
                let extent =
                    Extent { width: own.max(above) + label, height: tallest.unwrap_or(0) + 1 };
                let movable = premises.iter().copied().filter(|&premise| {
                    matches!(derivation.nodes[premise], Node::Inference(_))
                        && extents[premise].height > 0
                });
                let moved = if extent.height > MAX_HEIGHT {
                    movable.max_by_key(|&premise| extents[premise].height)
                } else if above > own && extent.width > width {
                    movable.max_by_key(|&premise| extents[premise].width)
                } else {
                    None
                };
                let Some(moved) = moved else { break extent };
                roots.push(moved);
                extents[moved] = Extent { width: REFERENCE, height: 0 };
            };
        }
        roots.sort_unstable();
        Self(roots)
    }

    /// Each part's root, and its number unless it is the only part.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        self.0.iter().zip(1..).map(|(&root, number)| (root, (self.0.len() > 1).then_some(number)))
    }

    /// The number of the part that starts at this node, if one does.
    pub fn starting_at(&self, node: usize) -> Option<usize> {
        self.0.binary_search(&node).ok().map(|index| index + 1)
    }
}

#[derive(Clone, Copy, Default)]
struct Extent {
    width: usize,
    height: usize,
}
