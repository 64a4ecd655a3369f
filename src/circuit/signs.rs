//! The set of literals below a node, as a window of a bit set.
//!
//! Variables are numbered in the order in which the circuit first has them. Those of one subcircuit then lie close
//! together, so most windows are a word or two, however many variables there are.

use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::IndexSet;
use crate::sat::Lit;

/// The bits of positive literals. Each is followed by that of its complement.
pub(super) const POSITIVE: u64 = 0x5555_5555_5555_5555;

/// Exchanges the bits of each variable's two literals.
pub(super) fn complements(word: u64) -> u64 {
    (word & POSITIVE) << 1 | word >> 1 & POSITIVE
}

#[derive(Clone, Default)]
pub(super) struct Signs {
    first: usize,
    words: smallvec::SmallVec<[u64; 4]>,
}

impl Signs {
    pub(super) fn of(literal: Lit) -> Signs {
        Signs {
            first: literal.0 as usize / 64,
            words: smallvec::SmallVec::from_buf_and_len([1 << (literal.0 % 64), 0, 0, 0], 1),
        }
    }

    /// `meet` sees the position of each word of each part, the word of the parts before it, and its own.
    #[inline]
    pub(super) fn union<'a>(
        parts: impl Iterator<Item = &'a Signs> + Clone,
        mut meet: impl FnMut(usize, u64, u64),
    ) -> Signs {
        let parts = parts.filter(|part| !part.words.is_empty());
        let (first, end) = parts
            .clone()
            .fold((usize::MAX, 0), |(first, end), it| (first.min(it.first), end.max(it.first + it.words.len())));
        let mut all = Signs { first: first.min(end), words: smallvec::smallvec![0; end.saturating_sub(first)] };
        let words = all.words.as_mut_slice();
        for part in parts {
            for (before, (position, word)) in words[part.first - first..].iter_mut().zip(part.words()) {
                meet(position, *before, word);
                *before |= word;
            }
        }
        all
    }

    pub(super) fn encode(&self, out: &mut Vec<u32>) {
        out.extend([self.first as u32, self.words.len() as u32]);
        out.extend_from_slice(bytemuck::cast_slice(&self.words));
    }

    /// Also gives what follows.
    pub(super) fn decode(words: &[u32]) -> (Signs, &[u32]) {
        let (own, rest) = words[2..].split_at(2 * words[1] as usize);
        (
            Signs {
                first: words[0] as usize,
                words: own.as_chunks::<2>().0.iter().map(|&pair| bytemuck::cast::<_, u64>(pair)).collect(),
            },
            rest,
        )
    }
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

    /// The literals below a node. `meet` is as for [`Signs::union`].
    pub(super) fn signs(&self, dag: &Dag, node: NodeId, values: &[Signs], meet: impl FnMut(usize, u64, u64)) -> Signs {
        match dag.gate(node) {
            Gate::Literal(literal) => {
                Signs::of(literal.on(self.0.get_index_of(&literal.variable()).expect("numbered")))
            }
            _ => Signs::union(dag.children(node).iter().map(|&child| &values[child as usize]), meet),
        }
    }
}
