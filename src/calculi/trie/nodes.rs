//! The nodes of a trie.

/// [`ABSENT`], [`LEAF`], or an inner node, counted from [`FIRST_INNER`].
pub(super) type NodeId = u32;

pub(super) const ABSENT: NodeId = 0;
pub(super) const LEAF: NodeId = 1;
pub(super) const FIRST_INNER: NodeId = 2;

/// The subtries for the next variable, for its negation, and for clauses that have neither.
pub(super) type Children = [NodeId; 3];

/// A label-inferred trie with every equal subtrie shared.
///
/// Invariant: nodes are numbered as a depth-first walk finishes them, so equal tries are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Nodes {
    pub(super) inner: Vec<Children>,
    pub(super) root: NodeId,
}

impl Nodes {
    pub(super) fn children(&self, node: NodeId) -> Option<Children> {
        node.checked_sub(FIRST_INNER).map(|at| self.inner[at as usize])
    }

    /// The root's value, given those of an absent subtrie and the leaf, and how to get a node's from its children's.
    pub(super) fn fold<T: Copy>(&self, absent: T, leaf: T, mut combine: impl FnMut([T; 3]) -> T) -> T {
        let mut values = vec![absent, leaf];
        for children in &self.inner {
            values.push(combine(children.map(|child| values[child as usize])));
        }
        values[self.root as usize]
    }

    /// The number of variables down to the last that matters.
    pub(super) fn depth(&self) -> usize {
        self.fold(0, 0, |[a, b, c]| 1 + a.max(b).max(c))
    }
}
