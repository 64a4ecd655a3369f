//! A term opened into mutable cells, so that a step anywhere costs no walk from the root.
//!
//! A subterm has a cell unless no rule could ever apply within it. Equal subterms share one where they can.
//!
//! Invariant: a cell is *stale* if one of its edges has changed since its term was built, and then all cells above
//! it are stale too. Its term is built again only when it is asked for, and from the changed arguments alone.

mod opening;
mod roots;
mod wide;

use std::collections::VecDeque;

use smallvec::SmallVec;

use self::roots::Touched;
use crate::rewrite::machine::Machine;
use crate::term::{Symbol, TermId, Theory};
pub(super) use opening::Opener;
pub(super) use wide::{Slot, Wide};

pub(super) type CellId = usize;

/// In an edge to a term that needs no cell.
const NO_CELL: u32 = u32::MAX;

struct Edge {
    child: u32,
    position: u32,
    /// The argument as it stands in the parent's term.
    seen: TermId,
    /// The present argument if it has no cell. Only a wide bag has such edges, and vacant ones with `NONE`.
    inert: TermId,
    /// Tells this use of the edge from earlier ones.
    stamp: u32,
    /// In a wide bag, a bit for each rule that is yet to look at the edge.
    unread: u32,
    is_changed: bool,
}

/// An edge seen from its child. It is void once the edge has another stamp or child.
#[derive(Clone, Copy)]
struct Parent {
    cell: u32,
    edge: u32,
    stamp: u32,
}

#[derive(Default)]
struct Cell {
    /// `NONE` in a free cell.
    term: TermId,
    references: u32,
    edges: Vec<Edge>,
    /// The edges that are changed. Any makes the cell stale.
    changed: SmallVec<[u32; 4]>,
    parents: SmallVec<[Parent; 1]>,
    /// The last step that was reported to it.
    notified: u64,
    wide: Option<Box<Wide>>,
}

impl Cell {
    fn note_change(&mut self, at: u32) {
        let edge = &mut self.edges[at as usize];
        if !std::mem::replace(&mut edge.is_changed, true) {
            self.changed.push(at);
        }
        if let Some(wide) = &mut self.wide {
            wide.report(at, &mut edge.unread);
        }
    }
}

#[derive(Default)]
pub(super) struct Cells {
    cells: Vec<Cell>,
    free: Vec<CellId>,
    /// The memo table that gives the term of a fresh cell that cell's number, and a term that needs none itself.
    table: u32,
    touched: Touched,
    steps: u64,
    stamp: u32,
    wave: VecDeque<(CellId, usize)>,
}

impl Cells {
    pub(super) fn new(table: u32) -> Cells {
        Cells { table, ..Cells::default() }
    }

    /// Takes the cells out of the memo table.
    pub(super) fn close(self, machine: &mut Machine) {
        (0..self.cells.len()).for_each(|cell| self.unlist(cell, machine));
    }

    /// The term that the cell had when it was last fresh, or `NONE` if it is no longer part of the whole.
    pub(super) fn last_term(&self, cell: CellId) -> TermId {
        self.cells[cell].term
    }

    fn prune_parents(&mut self, cell: CellId) {
        let mut parents = std::mem::take(&mut self.cells[cell].parents);
        parents.retain(|parent| {
            let edge = self.cells[parent.cell as usize].edges.get(parent.edge as usize);
            edge.is_some_and(|edge| edge.stamp == parent.stamp && edge.child as usize == cell)
        });
        self.cells[cell].parents = parents;
    }

    #[inline]
    fn unlist(&self, cell: CellId, machine: &mut Machine) {
        let term = self.cells[cell].term;
        if machine.memo.peek(self.table, term) == TermId::counter(cell) {
            machine.memo.set(self.table, term, TermId::NONE);
        }
    }

    /// Makes the cells above one that is about to change stale. `reached` gets each with its distance: all within
    /// `reach`, and beyond that those that were fresh.
    pub(super) fn invalidate_above(
        &mut self,
        changed: CellId,
        reach: usize,
        machine: &mut Machine,
        mut reached: impl FnMut(CellId, Symbol, usize),
    ) {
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
                    reached(id, machine.store.symbol(cell.term), distance);
                    self.wave.extend((was_fresh || distance < reach).then_some((id, distance + 1)));
                }
            }
        }
    }

    /// The cell's present term.
    #[inline]
    pub(super) fn refresh(&mut self, cell: CellId, machine: &mut Machine) -> TermId {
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
                pending.extend((child != NO_CELL).then_some((child as usize, 0)));
            } else if done > 0 {
                self.rebuild(id, machine);
            }
        }
    }

    /// Builds the term of a stale cell whose children are fresh.
    fn rebuild(&mut self, id: CellId, machine: &mut Machine) {
        let (term, store) = (self.cells[id].term, &mut machine.store);
        let (symbol, theory) = (store.symbol(term), store.theory(term));
        let (mut removed, mut arguments) = (SmallVec::<[TermId; 8]>::new(), SmallVec::<[TermId; 8]>::new());
        if !theory.is_unordered() {
            arguments.extend_from_slice(store.flat_arguments(term));
        }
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
            wide.iter_mut().for_each(|wide| wide.note_seen(at, new));
            for (term, members) in [(old, &mut removed), (new, &mut arguments)] {
                if theory == Theory::AssocComm && store.symbol(term) == symbol {
                    members.extend_from_slice(&store.arguments(term));
                } else if term != TermId::NONE {
                    members.push(term);
                }
            }
        }
        let rebuilt = match theory.is_unordered() {
            true => store.bag_changed(term, &mut removed, &mut arguments),
            false => store.make_ordered(symbol, &arguments),
        };
        self.cells[id].term = rebuilt;
        if machine.memo.peek(self.table, rebuilt) == TermId::NONE {
            machine.memo.set(self.table, rebuilt, TermId::counter(id));
        }
    }
}
