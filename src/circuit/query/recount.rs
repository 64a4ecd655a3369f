//! Counting again under other assumptions, by touching only the rows that they change.
//!
//! The share of each row with nothing assumed is kept. An assumption changes the rows that have its variable, and those
//! above them. In a feature model that is a small part, since most features lie in one component of many.

use dashu_int::UBig;

use super::uses::Uses;
use crate::base::limits::{Limits, Stop};
use crate::circuit::share::Share;
use crate::circuit::table::{Assumed, RowId, Table, Wanted};
use crate::sat::Lit;

/// The most that the kept shares may take, if each had a bit for every variable. Most have far fewer.
const MOST_BITS: usize = 1 << 35;

pub(super) struct Recount {
    /// Of each row, with nothing assumed.
    shares: Vec<Share>,
}

impl Recount {
    pub(super) fn is_affordable(table: &Table) -> bool {
        table.rows.len().saturating_mul(table.variables.len()) <= MOST_BITS
    }

    pub(super) fn new(table: &Table, limits: &Limits) -> Result<Recount, Stop> {
        Ok(Recount { shares: table.shares(&table.assume(Vec::new()), Wanted::EveryRow, limits)? })
    }

    /// As [`Table::count`].
    pub(super) fn count(
        &self,
        table: &Table,
        uses: &Uses,
        assumed: &Assumed,
        variables: usize,
        limits: &Limits,
    ) -> Result<UBig, Stop> {
        if !assumed.is_consistent {
            return Ok(UBig::ZERO);
        }
        let mut pending = RowSet::new(table.rows.len());
        for literal in &assumed.literals {
            if let Some(position) = table.variables.get_index_of(&literal.variable()) {
                for own in Lit::both(position) {
                    pending.extend(uses.rows_with(own));
                }
            }
        }

        // For each row that has changed, its place among the new shares. Place 0 stands for no change.
        let mut places = vec![0u32; table.rows.len()];
        let mut changed = vec![Share::ZERO];
        while let Some(id) = pending.pop_lowest() {
            limits.check()?;
            let share = table.share(&table.rows[id as usize], assumed, |child| match places[child as usize] {
                0 => &self.shares[child as usize],
                place => &changed[place as usize],
            });
            places[id as usize] = changed.len() as u32;
            changed.push(share);
            pending.extend(uses.parents(id));
        }

        // Every row is below the root, so if any has changed, the root was the last.
        let root = changed[1..].last().unwrap_or(&self.shares[table.root() as usize]);
        Ok(root.to_whole(variables as i64 - assumed.literals.len() as i64))
    }
}

/// Rows that wait their turn. None is added below one that has been taken.
struct RowSet {
    words: Vec<u64>,
    /// All words before this one are zero.
    first: usize,
}

impl RowSet {
    fn new(rows: usize) -> RowSet {
        RowSet { words: vec![0; rows.div_ceil(64)], first: 0 }
    }

    fn extend(&mut self, rows: &[RowId]) {
        for &row in rows {
            self.words[row as usize / 64] |= 1 << (row % 64);
        }
    }

    fn pop_lowest(&mut self) -> Option<RowId> {
        while *self.words.get(self.first)? == 0 {
            self.first += 1;
        }
        let word = &mut self.words[self.first];
        let row = self.first as RowId * 64 + word.trailing_zeros();
        *word &= *word - 1;
        Some(row)
    }
}
