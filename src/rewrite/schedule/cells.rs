//! A term opened into mutable cells, so that a step anywhere costs no walk from the root.
//!
//! A subterm has a cell unless no rule could ever apply within it. Equal subterms share one where they can.
//!
//! Invariant: a cell is *stale* if a cell below it has changed since its term was built, and then all cells above
//! it are stale too. Its term is built again only when it is asked for, and from the changed arguments alone.

use crate::hash::HashMap;
use crate::rewrite::machine::Machine;
use crate::term::{Marks, Store, TermId, Theory};

pub(super) type CellId = usize;

struct Edge {
    child: CellId,
    position: usize,
    /// The child's term as it stands in the parent's.
    seen: TermId,
    is_changed: bool,
}

/// An edge seen from its child. It is void once the parent's version has moved on.
#[derive(Clone, Copy)]
struct Parent {
    cell: CellId,
    version: u64,
    edge: usize,
}

#[derive(Default)]
struct Cell {
    /// `NONE` in a free cell.
    term: TermId,
    version: u64,
    references: usize,
    edges: Vec<Edge>,
    /// The edges that are changed. Any makes the cell stale.
    changed: Vec<usize>,
    parents: Vec<Parent>,
    /// The last step that was reported to it.
    notified: u64,
}

#[derive(Default)]
pub(super) struct Cells {
    cells: Vec<Cell>,
    free: Vec<CellId>,
    /// Only cells that are not stale.
    by_term: HashMap<TermId, CellId>,
    steps: u64,
}

impl Cells {
    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        for cell in &self.cells {
            marks.mark(cell.term);
            cell.edges.iter().for_each(|edge| marks.mark(edge.seen));
        }
    }

    /// The term that the cell had when it was last fresh, or `NONE` if it is no longer part of the whole.
    pub(super) fn last_term(&self, cell: CellId) -> TermId {
        self.cells[cell].term
    }

    /// Opens the whole term. `opened` gets every new cell, after those below it.
    pub(super) fn open_root(&mut self, term: TermId, opener: &mut Opener<'_>) -> CellId {
        let root = self.allocate();
        self.cells[root].references = 1;
        self.fill(root, term, opener);
        root
    }

    fn allocate(&mut self) -> CellId {
        self.free.pop().unwrap_or_else(|| {
            self.cells.push(Cell::default());
            self.cells.len() - 1
        })
    }

    /// Gives the cell a new term, and all its subterms their cells.
    fn fill(&mut self, cell: CellId, term: TermId, opener: &mut Opener<'_>) {
        let mut open = vec![(term, 0, Vec::new())];
        while let Some((term, position, edges)) = open.last_mut() {
            let Some(argument) = opener.machine.store.argument(*term, *position) else {
                let (term, _, edges) = open.pop().expect("just seen");
                if open.is_empty() {
                    self.install(cell, term, edges, opener);
                } else if edges.is_empty() && !(opener.has_rules)(&opener.machine.store, term) {
                    opener.machine.memo.set_normal(opener.table, term);
                    open.last_mut().expect("not empty").1 += 1;
                } else {
                    let new = self.allocate();
                    self.install(new, term, edges, opener);
                }
                continue;
            };
            if let Some(&child) = self.by_term.get(&argument) {
                edges.push(Edge { child, position: *position, seen: argument, is_changed: false });
            } else if !opener.machine.memo.is_normal(opener.table, argument) {
                open.push((argument, 0, Vec::new()));
                continue;
            }
            *position += 1;
        }
    }

    fn install(&mut self, cell: CellId, term: TermId, edges: Vec<Edge>, opener: &mut Opener<'_>) {
        let version = self.cells[cell].version;
        for (edge, &Edge { child, .. }) in edges.iter().enumerate() {
            self.cells[child].references += 1;
            if self.cells[child].parents.len() > 2 * self.cells[child].references {
                self.prune_parents(child);
            }
            self.cells[child].parents.push(Parent { cell, version, edge });
        }
        (self.cells[cell].term, self.cells[cell].edges) = (term, edges);
        self.by_term.insert(term, cell);
        opener.opened.push(cell);
    }

    fn prune_parents(&mut self, cell: CellId) {
        let mut parents = std::mem::take(&mut self.cells[cell].parents);
        parents.retain(|parent| self.cells[parent.cell].version == parent.version);
        self.cells[cell].parents = parents;
    }

    fn unlist(&mut self, cell: CellId) {
        let term = self.cells[cell].term;
        if self.by_term.get(&term) == Some(&cell) {
            self.by_term.remove(&term);
        }
    }

    /// Makes the cells above one that is about to change stale. `reached` gets each with its distance: all within
    /// `reach`, and beyond that those that were fresh.
    pub(super) fn invalidate_above(
        &mut self,
        changed: CellId,
        reach: usize,
        mut reached: impl FnMut(CellId, TermId, usize),
    ) {
        self.steps += 1;
        let mut wave = std::collections::VecDeque::from([(changed, 1)]);
        while let Some((child, distance)) = wave.pop_front() {
            self.prune_parents(child);
            for at in 0..self.cells[child].parents.len() {
                let Parent { cell: id, edge, .. } = self.cells[child].parents[at];
                let was_fresh = self.cells[id].changed.is_empty();
                if was_fresh {
                    self.unlist(id);
                }
                let cell = &mut self.cells[id];
                if !std::mem::replace(&mut cell.edges[edge].is_changed, true) {
                    cell.changed.push(edge);
                }
                if std::mem::replace(&mut cell.notified, self.steps) != self.steps {
                    reached(id, cell.term, distance);
                    wave.extend((was_fresh || distance < reach).then_some((id, distance + 1)));
                }
            }
        }
    }

    /// Puts the result of a step into a fresh cell, once those above it are stale.
    pub(super) fn replace(&mut self, cell: CellId, result: TermId, opener: &mut Opener<'_>) {
        self.unlist(cell);
        self.cells[cell].version += 1;
        let mut released = std::mem::take(&mut self.cells[cell].edges);
        self.fill(cell, result, opener);
        while let Some(Edge { child, .. }) = released.pop() {
            self.cells[child].references -= 1;
            if self.cells[child].references == 0 {
                self.unlist(child);
                let vacant = Cell { version: self.cells[child].version + 1, ..Cell::default() };
                released.append(&mut std::mem::replace(&mut self.cells[child], vacant).edges);
                self.free.push(child);
            }
        }
    }

    /// The cell's present term.
    pub(super) fn refresh(&mut self, cell: CellId, store: &mut Store) -> TermId {
        if self.cells[cell].changed.is_empty() {
            return self.cells[cell].term;
        }
        let mut pending = vec![(cell, 0)];
        while let Some((id, done)) = pending.pop() {
            let Cell { changed, edges, .. } = &self.cells[id];
            if let Some(&edge) = changed.get(done) {
                pending.extend([(id, done + 1), (edges[edge].child, 0)]);
            } else if done > 0 {
                self.rebuild(id, store);
            }
        }
        self.cells[cell].term
    }

    /// Builds the term of a stale cell whose children are fresh.
    fn rebuild(&mut self, id: CellId, store: &mut Store) {
        let term = self.cells[id].term;
        let (symbol, theory) = (store.symbol(term), store.theory(term));
        let mut removed = Vec::new();
        let mut arguments = if theory.is_unordered() { Vec::new() } else { store.flat_arguments(term).to_vec() };
        for edge in std::mem::take(&mut self.cells[id].changed) {
            let new = self.cells[self.cells[id].edges[edge].child].term;
            let edge = &mut self.cells[id].edges[edge];
            edge.is_changed = false;
            let old = std::mem::replace(&mut edge.seen, new);
            if !theory.is_unordered() {
                arguments[edge.position] = new;
                continue;
            }
            for (term, members) in [(old, &mut removed), (new, &mut arguments)] {
                let is_piece = theory == Theory::AssocComm && store.symbol(term) == symbol;
                if is_piece { store.append_arguments(term, members) } else { members.push(term) }
            }
        }
        let rebuilt = if theory.is_unordered() {
            removed.sort_unstable();
            arguments.sort_unstable();
            let rest = store.bag_without(term, &removed);
            store.bag_with(rest, &arguments)
        } else {
            store.make_ordered(symbol, &arguments)
        };
        self.cells[id].term = rebuilt;
        self.by_term.entry(rebuilt).or_insert(id);
    }
}

/// What opening a term needs, and where it reports.
pub(super) struct Opener<'a> {
    pub(super) machine: &'a mut Machine,
    /// The memo table that marks the terms that need no cell.
    pub(super) table: u32,
    pub(super) has_rules: &'a dyn Fn(&Store, TermId) -> bool,
    pub(super) opened: Vec<CellId>,
}
