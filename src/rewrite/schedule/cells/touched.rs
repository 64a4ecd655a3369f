//! Where in the cells a term was stored since the last collection.

use std::cell::RefCell;

use super::cell::CellId;

/// Stands for all edges of a cell.
pub(super) const ALL_EDGES: u32 = u32::MAX;
/// A run that allocates nothing never collects, so the list needs a bound of its own.
pub(super) const MAX_TOUCHED: usize = 1 << 18;

/// The cells, each with an edge, in which a term was stored. A full list stands for all.
#[derive(Default)]
pub(super) struct Touched(pub(super) RefCell<Vec<(u32, u32)>>);

impl Touched {
    #[inline]
    pub(super) fn note(&mut self, cell: CellId, edge: u32) {
        let touched = self.0.get_mut();
        if touched.len() < MAX_TOUCHED {
            touched.push((cell as u32, edge));
        }
    }
}
