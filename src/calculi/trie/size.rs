//! The size of a trie under the paper's three representations (its section 3.3).

use super::nodes::{ABSENT, NodeId, Nodes};
use crate::base::hash::HashSet;

/// A node may stand at many depths, so counting labelled nodes can take quadratic time. It stops at so many.
const MAX_LABELLED: usize = 50_000_000;

/// How large a trie is. An absent subtrie is no node, so the trie of `true` has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrieSize {
    /// With labels inferred from depth, and equal subtries shared. This is what is stored.
    pub nodes: usize,
    /// Between those nodes.
    pub edges: usize,
    /// The number of variables down to the last that matters.
    pub depth: usize,
    /// With a label on each node, and equal subtries shared. `None` above 50 million.
    pub labelled_nodes: Option<usize>,
    /// With nothing shared. `None` if it does not fit.
    pub tree_nodes: Option<u128>,
    /// The implicates that have no implicate as a proper prefix. `None` if it does not fit.
    pub branches: Option<u128>,
}

impl Nodes {
    pub(super) fn count(&self) -> usize {
        self.inner.len() + usize::from(self.root != ABSENT)
    }

    pub(super) fn edge_count(&self) -> usize {
        self.inner.iter().flatten().filter(|&&child| child != ABSENT).count()
    }

    pub(super) fn size(&self) -> TrieSize {
        let sum = |own: u128| move |parts: [Option<u128>; 3]| parts.into_iter().try_fold(own, |a, b| a.checked_add(b?));
        TrieSize {
            nodes: self.count(),
            edges: self.edge_count(),
            depth: self.depth(),
            labelled_nodes: self.labelled_count(),
            tree_nodes: self.fold(Some(0), Some(1), sum(1)),
            branches: self.fold(Some(0), Some(1), sum(0)),
        }
    }

    /// A label is a depth and the kind of edge that leads there.
    fn labelled_count(&self) -> Option<usize> {
        let mut count = usize::from(self.root != ABSENT);
        let mut level = vec![self.root];
        while !level.is_empty() {
            let edges = level.iter().filter_map(|&node| self.children(node)).flat_map(|it| it.into_iter().zip(0..));
            let labelled: HashSet<(NodeId, u32)> = edges.filter(|&(child, _)| child != ABSENT).collect();
            count += labelled.len();
            if count > MAX_LABELLED {
                return None;
            }
            level = labelled.into_iter().map(|(child, _)| child).collect();
            level.sort_unstable();
            level.dedup();
        }
        Some(count)
    }
}
