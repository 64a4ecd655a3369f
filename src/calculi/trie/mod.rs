//! Implicate tries as data: their variable orders, queries, sizes and files.
//!
//! Only `rules/ri-trie.rules` computes a trie. This module holds the result once the rules are done with it.

mod builder;
mod draw;
mod file;
mod input;
mod lookup;
mod order;
mod queries;
mod size;
mod terms;

pub use builder::TrieBuilder;
pub(crate) use draw::picture;
pub(crate) use file::{read, write};
pub use input::VariableOrder;
pub use queries::{Trie, TrieAnswers};
pub use size::TrieSize;

/// [`ABSENT`], [`LEAF`], or an inner node, counted from [`FIRST_INNER`].
pub(crate) type NodeId = u32;

pub(crate) const ABSENT: NodeId = 0;
pub(crate) const LEAF: NodeId = 1;
pub(crate) const FIRST_INNER: NodeId = 2;

/// The subtries for the next variable, for its negation, and for clauses that have neither.
pub(crate) type Children = [NodeId; 3];

/// A label-inferred trie with every equal subtrie shared.
///
/// Invariant: nodes are numbered as a depth-first walk finishes them, so equal tries are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nodes {
    pub(crate) inner: Vec<Children>,
    pub(crate) root: NodeId,
}

impl Nodes {
    pub(crate) fn children(&self, node: NodeId) -> Option<Children> {
        node.checked_sub(FIRST_INNER).map(|at| self.inner[at as usize])
    }

    /// The root's value, given those of an absent subtrie and the leaf, and how to get a node's from its children's.
    pub(crate) fn fold<T: Copy>(&self, absent: T, leaf: T, mut combine: impl FnMut([T; 3]) -> T) -> T {
        let mut values = vec![absent, leaf];
        for children in &self.inner {
            values.push(combine(children.map(|child| values[child as usize])));
        }
        values[self.root as usize]
    }

    /// The number of variables down to the last that matters.
    pub(crate) fn depth(&self) -> usize {
        self.fold(0, 0, |[a, b, c]| 1 + a.max(b).max(c))
    }
}
