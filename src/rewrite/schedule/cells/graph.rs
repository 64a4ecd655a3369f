//! All cells of a term: making them stale, and building their terms again.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::cell::{Cell, CellId, Edge, NO_CELL, Parent};
use super::touched::Touched;
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Default)]
pub(in crate::rewrite::schedule) struct Cells {
    pub(super) cells: Vec<Cell>,
    pub(super) free: Vec<CellId>,
    /// The memo table that gives the term of a fresh cell that cell's number, and a term that needs none itself.
    pub(super) table: u32,
    pub(super) touched: Touched,
    pub(super) steps: u64,
    pub(super) stamp: u32,
    pub(super) wave: VecDeque<(CellId, usize)>,
}

impl Cells {
    pub(in crate::rewrite::schedule) fn new(table: u32) -> Cells {
        Cells { table, ..Cells::default() }
    }

    /// Takes the cells out of the memo table.
    pub(in crate::rewrite::schedule) fn close(self, machine: &mut Machine) {
        for cell in 0..self.cells.len() {
            self.unlist(cell, machine);
        }
    }

    /// The term that the cell had when it was last fresh, or `NONE` if it is no longer part of the whole.
    pub(in crate::rewrite::schedule) fn last_term(&self, cell: CellId) -> TermId {
        self.cells[cell].term
    }

    pub(super) fn prune_parents(&mut self, cell: CellId) {
        let mut parents = std::mem::take(&mut self.cells[cell].parents);
        parents.retain(|parent| {
            let edge = self.cells[parent.cell as usize].edges.get(parent.edge as usize);
            edge.is_some_and(|edge| edge.stamp == parent.stamp && edge.child as usize == cell)
        });
        self.cells[cell].parents = parents;
    }

    #[inline]
    pub(super) fn unlist(&self, cell: CellId, machine: &mut Machine) {
        let term = self.cells[cell].term;
        if machine.memo.peek(self.table, term) == TermId::counter(cell) {
            machine.memo.set(self.table, term, TermId::NONE);
        }
    }

    /// Makes the cells above one that is about to change stale. `reached` gets each with its distance: all within
    /// `reach`, and beyond that those that were fresh.
    pub(in crate::rewrite::schedule) fn invalidate_above(
        &mut self,
        changed: CellId,
        reach: usize,
        machine: &mut Machine,
        mut reached: impl FnMut(CellId, Symbol, usize),
    ) {
        // Breadth first, so that each cell is met at its least distance.
        self.steps += 1;
        self.wave.push_back((changed, 1));
        while let Some((child, distance)) = self.wave.pop_front() {
            self.prune_parents(child);
            for at in 0..self.cells[child].parents.len() {
                let Parent { cell, edge, .. } = self.cells[child].parents[at];
                let id = cell as usize;
                let was_fresh = self.cells[id].changed.is_empty();
                if was_fresh {
                    self.unlist(id, machine);
                }
                let cell = &mut self.cells[id];
                cell.note_change(edge);
                if std::mem::replace(&mut cell.notified, self.steps) != self.steps {
                    reached(id, cell.shifting.unwrap_or_else(|| machine.store.symbol(cell.term)), distance);
                    if was_fresh || distance < reach {
                        self.wave.push_back((id, distance + 1));
                    }
                }
            }
        }
    }

    /// The cell's present term.
    #[inline]
    pub(in crate::rewrite::schedule) fn refresh(&mut self, cell: CellId, machine: &mut Machine) -> TermId {
        if !self.cells[cell].changed.is_empty() {
            self.rebuild_below(cell, machine);
        }
        self.cells[cell].term
    }

    fn rebuild_below(&mut self, cell: CellId, machine: &mut Machine) {
        let mut pending: SmallVec<[_; 8]> = smallvec::smallvec![(cell, 0)];
        while let Some((id, done)) = pending.pop() {
            let Cell { changed, edges, .. } = &self.cells[id];
            if let Some(&edge) = changed.get(done) {
                let child = edges[edge as usize].child;
                pending.push((id, done + 1));
                if child != NO_CELL {
                    pending.push((child as usize, 0));
                }
            } else if done > 0 {
                self.rebuild(id, machine);
            }
        }
    }

    /// Builds the term of a stale cell whose children are fresh.
    fn rebuild(&mut self, id: CellId, machine: &mut Machine) {
        let rebuilt = match self.cells[id].shifting {
            Some(symbol) => self.build_anew(id, symbol, &mut machine.store),
            None => self.build_from_changes(id, &mut machine.store),
        };
        self.cells[id].term = rebuilt;
        if machine.memo.peek(self.table, rebuilt) == TermId::NONE {
            machine.memo.set(self.table, rebuilt, TermId::counter(id));
        }
    }

    #[cold]
    fn build_anew(&mut self, id: CellId, symbol: Symbol, store: &mut Store) -> TermId {
        for at in std::mem::take(&mut self.cells[id].changed) {
            let new = self.cells[self.cells[id].edges[at as usize].child as usize].term;
            let edge = &mut self.cells[id].edges[at as usize];
            edge.is_changed = false;
            edge.seen = new;
            self.touched.note(id, at);
        }
        let arguments: Vec<_> = self.cells[id].edges.iter().map(|edge| edge.seen).collect();
        store.make(symbol, &arguments)
    }

    #[inline]
    fn build_from_changes(&mut self, id: CellId, store: &mut Store) -> TermId {
        let term = self.cells[id].term;
        let symbol = store.symbol(term);
        let theory = store.theory(term);
        let mut removed = SmallVec::<[TermId; 8]>::new();
        let mut arguments = SmallVec::<[TermId; 8]>::new();
        if !theory.is_unordered() {
            arguments.extend_from_slice(store.flat_arguments(term));
        }

        // An ordered term gets all its arguments, and a bag just those to take out and to put in.
        for at in std::mem::take(&mut self.cells[id].changed) {
            let Edge { child, inert, .. } = self.cells[id].edges[at as usize];
            let new = self.cells.get(child as usize).map_or(inert, |child| child.term);
            let Cell { edges, wide, .. } = &mut self.cells[id];
            let edge = &mut edges[at as usize];
            edge.is_changed = false;
            self.touched.note(id, at);
            let old = std::mem::replace(&mut edge.seen, new);
            if !theory.is_unordered() {
                arguments[edge.position as usize] = new;
                continue;
            }
            if let Some(wide) = wide {
                wide.note_seen(at, new);
            }
            for (term, members) in [(old, &mut removed), (new, &mut arguments)] {
                if theory == Theory::AssocComm && store.symbol(term) == symbol {
                    members.extend_from_slice(&store.arguments(term));
                } else if term != TermId::NONE {
                    members.push(term);
                }
            }
        }
        if theory.is_unordered() {
            store.bag_changed(term, &mut removed, &mut arguments)
        } else {
            store.make_ordered(symbol, &arguments)
        }
    }
}
