//! The terms that the cells keep alive.
//!
//! A minor collection needs only those that were stored since the last collection, since all others are old. So its
//! cost does not grow with the whole term, and the young generation can stay small.

use super::cell::CellId;
use super::graph::Cells;
use super::touched::{ALL_EDGES, MAX_TOUCHED};
use crate::term::Marks;

impl Cells {
    pub(in crate::rewrite::schedule) fn mark(&self, marks: &mut Marks<'_>) {
        let mut touched = self.touched.0.borrow_mut();
        if marks.is_major() || touched.len() == MAX_TOUCHED {
            for cell in 0..self.cells.len() {
                self.mark_at(cell, ALL_EDGES, marks);
            }
        } else {
            for &(cell, edge) in touched.iter() {
                self.mark_at(cell as usize, edge, marks);
            }
        }
        touched.clear();
    }

    fn mark_at(&self, cell: CellId, edge: u32, marks: &mut Marks<'_>) {
        // The collector waits the longer, the more roots it is given. So it is not given those that it has.
        let mut mark = |term| {
            if !marks.holds(term) {
                marks.mark(term)
            }
        };
        let cell = &self.cells[cell];
        mark(cell.term);
        let edges = if edge == ALL_EDGES {
            0..cell.edges.len()
        } else {
            edge as usize..cell.edges.len().min(edge as usize + 1)
        };
        for at in edges {
            mark(cell.edges[at].seen);
            if let Some(wide) = &cell.wide {
                mark(cell.edges[at].inert);
                for join in wide.joins.iter() {
                    mark(join.last_seen(at));
                }
            }
        }
    }
}
