//! The set of literals below a node, as a window of a bit set.
//!
//! Variables are numbered in the order in which the circuit first has them. Those of one subcircuit then lie close
//! together, so most windows are a word or two, however many variables there are. A variable has two bits side by
//! side, the lower for its positive literal.

use smallvec::{SmallVec, smallvec};

use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::IndexSet;
use crate::sat::Lit;

/// The bits of positive literals.
const POSITIVE: u64 = 0x5555_5555_5555_5555;
const VARIABLES_PER_WORD: usize = 32;

/// Exchanges the bits of each variable's two literals.
fn complements(word: u64) -> u64 {
    ((word & POSITIVE) << 1) | ((word >> 1) & POSITIVE)
}

/// Both bits of each variable that has one.
pub(super) fn both_signs(word: u64) -> u64 {
    word | complements(word)
}

#[derive(Clone, Default)]
pub(super) struct Signs {
    /// The position of the first word in the whole bit set.
    first: usize,
    words: SmallVec<[u64; 4]>,
}

/// One word of one part of a union, and the same word of all the parts before it.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    /// In the whole bit set.
    pub(super) position: usize,
    earlier: u64,
    own: u64,
}

impl Meeting {
    #[inline]
    pub(super) fn shares_a_variable(self) -> bool {
        self.earlier & both_signs(self.own) != 0
    }

    /// The earlier literals whose complements this part has.
    pub(super) fn links(self) -> u64 {
        self.earlier & complements(self.own)
    }
}

impl Signs {
    pub(super) fn of(literal: Lit) -> Signs {
        let word = 1 << (literal.0 % 64);
        Signs { first: literal.0 as usize / 64, words: SmallVec::from_buf_and_len([word, 0, 0, 0], 1) }
    }

    /// `meet` sees each word of each part.
    #[inline]
    pub(super) fn union<'a>(parts: impl Iterator<Item = &'a Signs> + Clone, mut meet: impl FnMut(Meeting)) -> Signs {
        let parts = parts.filter(|part| !part.words.is_empty());
        let mut first = usize::MAX;
        let mut end = 0;
        for part in parts.clone() {
            first = first.min(part.first);
            end = end.max(part.first + part.words.len());
        }
        if end == 0 {
            return Signs::default();
        }

        let mut union = Signs { first, words: smallvec![0; end - first] };
        let words = union.words.as_mut_slice();
        for part in parts {
            for (earlier, (position, own)) in words[part.first - first..].iter_mut().zip(part.words()) {
                meet(Meeting { position, earlier: *earlier, own });
                *earlier |= own;
            }
        }
        union
    }

    /// Each word with its position in the whole bit set.
    pub(super) fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        (self.first..).zip(self.words.iter().copied())
    }

    /// Zero outside the window.
    pub(super) fn word(&self, position: usize) -> u64 {
        self.words.get(position.wrapping_sub(self.first)).copied().unwrap_or(0)
    }

    pub(super) fn encode(&self, out: &mut Vec<u32>) {
        out.extend([self.first as u32, self.words.len() as u32]);
        out.extend_from_slice(bytemuck::cast_slice(&self.words));
    }

    /// Also gives what follows.
    pub(super) fn decode(encoded: &[u32]) -> (Signs, &[u32]) {
        let first = encoded[0] as usize;
        let word_count = encoded[1] as usize;
        let (halves, rest) = encoded[2..].split_at(2 * word_count);
        let (pairs, _) = halves.as_chunks::<2>();
        let words = pairs.iter().map(|&pair| bytemuck::cast::<_, u64>(pair)).collect();
        (Signs { first, words }, rest)
    }
}

/// The variables of a circuit, in the order of their bits.
pub(super) struct Numbering(IndexSet<usize>);

impl Numbering {
    pub(super) fn new(dag: &Dag) -> Numbering {
        Numbering(dag.literals().map(Lit::variable).collect())
    }

    /// The variables that have a bit in the word at this position.
    pub(super) fn variables(&self, position: usize, word: u64) -> impl Iterator<Item = usize> {
        let mut remaining = both_signs(word) & POSITIVE;
        std::iter::from_fn(move || {
            if remaining == 0 {
                return None;
            }
            let lowest = remaining.trailing_zeros() as usize;
            remaining &= remaining - 1;
            Some(self.0[position * VARIABLES_PER_WORD + lowest / 2])
        })
    }

    /// Whether the variable occurs in the circuit.
    pub(super) fn has(&self, variable: usize) -> bool {
        self.0.contains(&variable)
    }

    /// The variables of `all` of which `own` has no literal.
    pub(super) fn lacking(&self, own: &Signs, all: &Signs) -> impl Iterator<Item = usize> {
        all.words().flat_map(|(position, word)| self.variables(position, word & !both_signs(own.word(position))))
    }

    /// The literals below a node, given those `below` the earlier nodes. `meet` is as for [`Signs::union`].
    pub(super) fn signs(&self, dag: &Dag, node: NodeId, below: &[Signs], meet: impl FnMut(Meeting)) -> Signs {
        if let Gate::Literal(literal) = dag.gate(node) {
            let number = self.0.get_index_of(&literal.variable()).expect("all are numbered");
            return Signs::of(literal.on(number));
        }
        Signs::union(dag.children(node).iter().map(|&child| &below[child as usize]), meet)
    }
}
