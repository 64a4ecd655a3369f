//! Which terms are old and which are young, with an index for each kind. `collect` says why.

use super::node::TermId;
use super::table::Table;

/// What a node costs, with its share of the index.
pub(super) const NODE_WORDS: usize = 8;
/// Words between two minor collections, unless there are so many roots that marking them would take longer.
pub(super) const NURSERY: usize = 1 << 17;
/// Words that must have grown old before a major collection.
pub(super) const LEAST_GROWTH: usize = 1 << 19;

/// A bit for each node. Anything beyond the nodes is a small integer, and counts as set.
#[derive(Clone, Default)]
pub(super) struct Bits(pub(super) Vec<u64>);

impl Bits {
    #[inline]
    pub(super) fn has(&self, term: TermId) -> bool {
        self.0.get(term.index() / 64).map_or(term.is_small(), |word| word >> (term.index() % 64) & 1 == 1)
    }

    #[inline]
    pub(super) fn set(&mut self, term: TermId) {
        self.0[term.index() / 64] |= 1 << (term.index() % 64);
    }
}

#[derive(Clone)]
pub(super) struct Generations {
    pub(super) old: Bits,
    pub(super) old_index: Table,
    /// In the order of their making.
    pub(super) young: Vec<TermId>,
    pub(super) young_index: Table,
    /// Where the young terms' part of the spill area starts, and the roots that were pinned since.
    pub(super) old_spill: usize,
    pub(super) old_pinned: usize,
    /// The words that may be allocated before the next collection.
    pub(super) room: isize,
    pub(super) old_words: usize,
    /// The size of the old generation that calls for a major collection.
    pub(super) major_at: usize,
    /// Something has outgrown what 32 bits can address.
    pub(super) overflowed: bool,
    pub(super) peak_nodes: usize,
}

impl Default for Generations {
    fn default() -> Generations {
        Generations {
            old: Bits(vec![1]),
            old_index: Table::with_room_for(0),
            young: Vec::new(),
            young_index: Table::with_room_for(0),
            old_spill: 0,
            old_pinned: 0,
            room: NURSERY as isize,
            old_words: 0,
            major_at: LEAST_GROWTH,
            overflowed: false,
            peak_nodes: 0,
        }
    }
}
