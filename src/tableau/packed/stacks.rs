//! The clauses of all parts on the open branch.
//!
//! Each part lists its live clauses, so analysing it again below a decision costs its own size, however many
//! satisfied clauses its variables have in the database. The lists lie in four stacks, and go when the branch does.

use std::ops::Range;

use super::key::Listing;
use super::table::{ClauseId, ClauseTable};
use crate::sat::Lit;

/// Where a clause set lies in the [`Stacks`]. Its variables and its listed clauses are sorted.
#[derive(Clone, Default)]
pub(super) struct Extent {
    pub(super) variables: Range<usize>,
    pub(super) pairs: Range<usize>,
    pub(super) longs: Range<usize>,
    pub(super) listed: Range<usize>,
    pub(super) listing: Listing,
}

impl Extent {
    pub(super) fn clause_count(&self) -> usize {
        self.pairs.len() + self.longs.len() + self.listed.len()
    }
}

#[derive(Default)]
pub(super) struct Stacks {
    pub(super) variables: Vec<u32>,
    /// The database's own binary clauses.
    pub(super) pairs: Vec<[Lit; 2]>,
    /// Its own longer clauses.
    pub(super) longs: Vec<ClauseId>,
    /// The clauses that a key lists.
    pub(super) listed: Vec<ClauseId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Heights {
    variables: usize,
    pairs: usize,
    longs: usize,
    listed: usize,
}

impl Stacks {
    pub(super) fn heights(&self) -> Heights {
        Heights {
            variables: self.variables.len(),
            pairs: self.pairs.len(),
            longs: self.longs.len(),
            listed: self.listed.len(),
        }
    }

    pub(super) fn truncate(&mut self, heights: Heights) {
        self.variables.truncate(heights.variables);
        self.pairs.truncate(heights.pairs);
        self.longs.truncate(heights.longs);
        self.listed.truncate(heights.listed);
    }

    /// All that was pushed since.
    pub(super) fn above(&self, heights: Heights, listing: Listing) -> Extent {
        Extent {
            variables: heights.variables..self.variables.len(),
            pairs: heights.pairs..self.pairs.len(),
            longs: heights.longs..self.longs.len(),
            listed: heights.listed..self.listed.len(),
            listing,
        }
    }

    /// Pushes the clause set that a key with these contents stands for.
    pub(super) fn load(
        &mut self,
        table: &mut ClauseTable,
        variables: &[u32],
        listed: &[ClauseId],
        listing: Listing,
    ) -> Extent {
        let heights = self.heights();
        self.variables.extend_from_slice(variables);
        self.listed.extend_from_slice(listed);
        if listing == Listing::Derived {
            for id in table.within(variables) {
                match *table.get(id) {
                    [a, b] => self.pairs.push([a, b]),
                    _ => self.longs.push(id),
                }
            }
        }
        self.above(heights, listing)
    }

    #[inline]
    pub(super) fn variables_of(&self, extent: &Extent) -> &[u32] {
        &self.variables[extent.variables.clone()]
    }

    pub(super) fn clauses<'a>(
        &'a self,
        table: &'a ClauseTable,
        extent: &Extent,
    ) -> impl Iterator<Item = &'a [Lit]> + use<'a> {
        let pairs = self.pairs[extent.pairs.clone()].iter().map(|pair| pair.as_slice());
        let ids = self.longs[extent.longs.clone()].iter().chain(&self.listed[extent.listed.clone()]);
        pairs.chain(ids.map(|&id| table.get(id)))
    }
}
