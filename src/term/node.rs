//! The ids of terms, and the 16 bytes that the store has for each.

use bytemuck::{Pod, Zeroable};

use super::symbol::Symbol;
use crate::base::hash::hash_four;

/// A term. With the top bit set it is a small integer and has no node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct TermId(pub(super) u32);

impl TermId {
    /// No term. For registers and dense tables, where an `Option` would double the size.
    pub(crate) const NONE: TermId = TermId(0);
    pub(super) const SMALL_TAG: u32 = 1 << 31;

    /// The position of the node, for side tables. A small integer's lies beyond any such table.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_small(self) -> bool {
        self.0 & Self::SMALL_TAG != 0
    }
}

/// The low bits of a node's head. Shapes 0 to 3 are that many arguments in the slots.
pub(super) mod shape {
    pub(in crate::term) const BITS: u32 = 4;
    /// The slots hold the offset and length of arguments in the spill area.
    pub(in crate::term) const SPILLED: u32 = 4;
    /// As `SPILLED`, with the fields of an inner node of a wide bag.
    pub(in crate::term) const TREE: u32 = 5;
    /// As `SPILLED`, with words that are no terms: the digits of an integer, or the letters of a string.
    pub(in crate::term) const DIGITS: u32 = 6;
    /// As `DIGITS`, for a packed term.
    pub(in crate::term) const PACKED: u32 = 7;
    /// A packed term that is described by the two terms in its slots.
    pub(in crate::term) const DEFERRED: u32 = 8;
    /// On the free list.
    pub(in crate::term) const FREE: u32 = 9;
}

/// A symbol with a number of arguments that fit a node's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Head(pub(super) u32);

impl Head {
    pub(crate) fn new(symbol: Symbol, arity: usize) -> Option<Head> {
        (arity <= 3).then_some(Head(symbol.0 << shape::BITS | arity as u32))
    }

    #[inline]
    pub(crate) fn is_unary(self) -> bool {
        self.0 & ((1 << shape::BITS) - 1) == 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node {
    pub(super) head: u32,
    pub(super) slots: [TermId; 3],
}

impl Node {
    #[inline]
    pub(super) fn hash(&self) -> u32 {
        hash_four([self.head, self.slots[0].0, self.slots[1].0, self.slots[2].0])
    }

    #[inline]
    pub(super) fn shape(&self) -> u32 {
        self.head & ((1 << shape::BITS) - 1)
    }

    #[inline]
    pub(super) fn spilled(&self) -> std::ops::Range<usize> {
        self.slots[0].index()..self.slots[0].index() + self.slots[1].index()
    }
}
