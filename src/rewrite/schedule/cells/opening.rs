//! Giving terms their cells, and freeing the cells that are no longer part of the whole.

use smallvec::SmallVec;

use super::cell::{Cell, CellId, Edge, NO_CELL, Parent, Wide};
use super::graph::Cells;
use super::touched::ALL_EDGES;
use crate::rewrite::machine::Machine;
use crate::rewrite::schedule::bags::BagRules;
use crate::rewrite::schedule::stepper::Stepper;
use crate::term::{Store, Symbol, TermId, Theory};

/// What opening a term needs, and where it reports.
pub(in crate::rewrite::schedule) struct Opener<'a> {
    pub(in crate::rewrite::schedule) machine: &'a mut Machine,

    pub(in crate::rewrite::schedule) steppers: &'a [Stepper],
    pub(in crate::rewrite::schedule) bags: &'a BagRules,
    /// Each cell that is new or has changed, after those below it.
    pub(in crate::rewrite::schedule) opened: Vec<CellId>,
}

impl Opener<'_> {
    fn could_fire(&self, term: TermId) -> bool {
        self.steppers.iter().any(|rules| rules.left_sides.could_fire(self.machine, term))
    }
}

/// A term whose arguments are being opened.
struct Opening {
    term: TermId,
    position: usize,
    edges: Vec<Edge>,
    /// If it is a wide bag, how many rules watch it.
    watchers: Option<usize>,
}

impl Cells {
    /// Opens the whole term.
    pub(in crate::rewrite::schedule) fn open_root(&mut self, term: TermId, opener: &mut Opener<'_>) -> CellId {
        let root = self.allocate();
        self.cells[root].references = 1;
        self.fill(Some(root), term, opener);
        root
    }

    /// Puts the result of a step into a fresh cell, once those above it are stale.
    pub(in crate::rewrite::schedule) fn replace(&mut self, cell: CellId, result: TermId, opener: &mut Opener<'_>) {
        self.unlist(cell, opener.machine);
        let released = std::mem::take(&mut self.cells[cell].edges);
        self.fill(Some(cell), result, opener);
        for edge in released.iter() {
            self.release(edge.child, opener.machine);
        }
    }

    /// The term's cell, if it needs one.
    pub(super) fn open(&mut self, term: TermId, opener: &mut Opener<'_>) -> u32 {
        self.known(term, opener).unwrap_or_else(|| self.fill(None, term, opener))
    }

    #[inline]
    fn known(&self, term: TermId, opener: &Opener<'_>) -> Option<u32> {
        match opener.machine.memo.peek(self.table, term) {
            TermId::NONE => None,
            entry if entry == term => Some(NO_CELL),
            cell => Some(cell.count() as u32),
        }
    }

    fn allocate(&mut self) -> CellId {
        self.free.pop().unwrap_or_else(|| {
            self.cells.push(Cell::default());
            self.cells.len() - 1
        })
    }

    /// Gives all subterms their cells, and the term the one named, or else a new one if it needs any.
    fn fill(&mut self, target: Option<CellId>, term: TermId, opener: &mut Opener<'_>) -> u32 {
        let start = |term, opener: &Opener<'_>| Opening {
            term,
            position: 0,
            edges: Vec::new(),
            watchers: opener.bags.watchers(&opener.machine.store, term),
        };
        let mut open: SmallVec<[Opening; 4]> = smallvec::smallvec![start(term, opener)];
        loop {
            let top = open.last_mut().expect("the term itself is the last to be done");
            let (argument, child) = match opener.machine.store.argument(top.term, top.position) {
                Some(argument) => match self.known(argument, opener) {
                    Some(child) => (argument, child),
                    None => {
                        open.push(start(argument, opener));
                        continue;
                    }
                },
                None => {
                    let done = open.pop().expect("just seen");
                    let term = done.term;
                    let cell = self.install(target.filter(|_| open.is_empty()), done, opener);
                    if open.is_empty() {
                        return cell;
                    }
                    (term, cell)
                }
            };
            let top = open.last_mut().expect("not empty");
            if child != NO_CELL || top.watchers.is_some() {
                top.edges.push(Edge::new(child, top.position, argument));
            }
            top.position += 1;
        }
    }

    fn install(&mut self, target: Option<CellId>, done: Opening, opener: &mut Opener<'_>) -> u32 {
        let Opening { term, mut edges, watchers, .. } = done;
        if target.is_none() && edges.is_empty() && !opener.could_fire(term) {
            opener.machine.memo.set_normal(self.table, term);
            return NO_CELL;
        }
        let shifting = shifting_operator(&opener.machine.store, term).filter(|_| !edges.is_empty());
        if shifting.is_some() {
            edges = for_all_arguments(edges, &opener.machine.store.arguments(term));
        }
        let id = target.unwrap_or_else(|| self.allocate());
        let count = edges.len();
        let cell = &mut self.cells[id];
        cell.wide = watchers.map(|watchers| Box::new(Wide::new(watchers, &mut edges)));
        cell.term = term;
        cell.shifting = shifting;
        cell.edges = edges;
        for edge in 0..count {
            self.link(id, edge);
        }
        opener.machine.memo.set(self.table, term, TermId::counter(id));
        self.touched.note(id, ALL_EDGES);
        opener.opened.push(id);
        id as u32
    }

    /// Tells the edge's child of it.
    pub(super) fn link(&mut self, cell: CellId, at: usize) {
        self.stamp = self.stamp.wrapping_add(1);
        let edge = &mut self.cells[cell].edges[at];
        edge.stamp = self.stamp;
        let child = edge.child as usize;
        let Some(below) = self.cells.get_mut(child) else { return };
        below.references += 1;
        if below.parents.len() > 2 * below.references as usize {
            self.prune_parents(child);
        }
        self.cells[child].parents.push(Parent { cell: cell as u32, edge: at as u32, stamp: self.stamp });
    }

    /// Takes one reference from the cell, and frees all that only it kept.
    pub(super) fn release(&mut self, child: u32, machine: &mut Machine) {
        let mut released: SmallVec<[u32; 8]> = smallvec::smallvec![child];
        while let Some(child) = released.pop().map(|child| child as usize) {
            let Some(cell) = self.cells.get_mut(child) else { continue };
            cell.references -= 1;
            if cell.references == 0 {
                self.unlist(child, machine);
                released.extend(std::mem::take(&mut self.cells[child]).edges.iter().map(|edge| edge.child));
                self.free.push(child);
            }
        }
    }
}

/// For [`Cell::shifting`].
#[inline]
fn shifting_operator(store: &Store, term: TermId) -> Option<Symbol> {
    let symbol = store.symbol(term);
    (store.symbols.theory(symbol) == Theory::Assoc || store.unit(symbol).is_some()).then_some(symbol)
}

/// The edges, with one that leads to no cell for each argument that has none.
fn for_all_arguments(edges: Vec<Edge>, arguments: &[TermId]) -> Vec<Edge> {
    let mut all: Vec<_> =
        arguments.iter().enumerate().map(|(at, &argument)| Edge::new(NO_CELL, at, argument)).collect();
    for edge in edges {
        let position = edge.position as usize;
        all[position] = edge;
    }
    all
}
