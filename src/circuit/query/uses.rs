//! The edges of a table, turned round: which rows a literal or a row is a part of.

use crate::circuit::table::{RowId, Table};
use crate::sat::Lit;

pub(super) struct Uses {
    of_literals: Lists,
    of_rows: Lists,
}

/// A list of rows for each key, one after another.
struct Lists {
    starts: Vec<u32>,
    rows: Vec<RowId>,
}

impl Uses {
    pub(super) fn new(table: &Table) -> Uses {
        let rows = (0..).zip(&table.rows);
        let literals = rows.clone().flat_map(|(id, row)| table.literals(row).iter().map(move |it| (it.0, id)));
        let children = rows.flat_map(|(id, row)| table.children(row).iter().map(move |&child| (child, id)));
        Uses {
            of_literals: Lists::new(2 * table.variables.len(), literals),
            of_rows: Lists::new(table.rows.len(), children),
        }
    }

    /// The conjunctions that have this literal of the table.
    pub(super) fn rows_with(&self, literal: Lit) -> &[RowId] {
        self.of_literals.get(literal.0)
    }

    /// A parent comes as often as it has the row.
    pub(super) fn parents(&self, row: RowId) -> &[RowId] {
        self.of_rows.get(row)
    }
}

impl Lists {
    fn new(keys: usize, entries: impl Iterator<Item = (u32, RowId)> + Clone) -> Lists {
        // First find where each list ends. Filling it from there moves that mark to its start.
        let mut starts = vec![0; keys + 1];
        for (key, _) in entries.clone() {
            starts[key as usize] += 1;
        }
        for key in 0..keys {
            starts[key + 1] += starts[key];
        }
        let mut rows = vec![0; starts[keys] as usize];
        for (key, row) in entries {
            starts[key as usize] -= 1;
            rows[starts[key as usize] as usize] = row;
        }
        Lists { starts, rows }
    }

    fn get(&self, key: u32) -> &[RowId] {
        &self.rows[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
