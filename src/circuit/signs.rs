//! The set of literals below a node, as a window of a bit set.
//!
//! Variables are numbered in the order in which the circuit first has them. Those of one subcircuit then lie close
//! together, so most windows are a word or two, however many variables there are.

use super::dag::{Dag, Gate, NodeId};
use crate::hash::IndexSet;
use crate::logic::Lit;

/// The bits of positive literals. Each is followed by that of its complement.
pub(super) const POSITIVE: u64 = 0x5555_5555_5555_5555;

/// Exchanges the bits of each variable's two literals.
pub(super) fn complements(word: u64) -> u64 {
    (word & POSITIVE) << 1 | word >> 1 & POSITIVE
}

#[derive(Default)]
pub(super) struct Signs {
    first: usize,
    words: smallvec::SmallVec<[u64; 2]>,
}

impl Signs {
    /// Each word with its position in the whole bit set.
    pub(super) fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        (self.first..).zip(self.words.iter().copied())
    }

    pub(super) fn word(&self, position: usize) -> u64 {
        self.words.get(position.wrapping_sub(self.first)).copied().unwrap_or(0)
    }
}

pub(super) struct Numbering(IndexSet<usize>);

impl Numbering {
    pub(super) fn new(dag: &Dag) -> Numbering {
        Numbering(dag.literals().map(Lit::variable).collect())
    }

    /// The variables that have a bit in the word at this position.
    pub(super) fn variables(&self, position: usize, word: u64) -> impl Iterator<Item = usize> {
        let remaining =
            std::iter::successors(Some((word | word >> 1) & POSITIVE), |bits| Some(bits & bits.wrapping_sub(1)));
        remaining
            .take_while(|&bits| bits != 0)
            .map(move |bits| self.0[position * 32 + bits.trailing_zeros() as usize / 2])
    }

    /// The literals below a node. `meet` sees each word of each child, beside that of the children before it.
    pub(super) fn signs(
        &self,
        dag: &Dag,
        node: NodeId,
        values: &[Signs],
        mut meet: impl FnMut(usize, u64, u64),
    ) -> Signs {
        if let Gate::Literal(literal) = dag.gate(node) {
            let bit = literal.on(self.0.get_index_of(&literal.variable()).expect("numbered")).0 as usize;
            return Signs { first: bit / 64, words: smallvec::smallvec![1 << (bit % 64)] };
        }
        let children = || dag.children(node).iter().map(|&child| &values[child as usize]);
        let first = children().map(|child| child.first).min().unwrap_or(0);
        let end = children().map(|child| child.first + child.words.len()).max().unwrap_or(0);
        let mut all = Signs { first, words: smallvec::smallvec![0; end - first] };
        for child in children() {
            for (before, (position, word)) in all.words[child.first - first..].iter_mut().zip(child.words()) {
                meet(position, *before, word);
                *before |= word;
            }
        }
        all
    }
}
