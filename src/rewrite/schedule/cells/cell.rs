//! One cell, with its edges to the cells below and above it.

use smallvec::SmallVec;

use crate::base::hash::HashMap;
use crate::rewrite::schedule::bags::{Join, Slot};
use crate::term::{Symbol, TermId};

pub(in crate::rewrite::schedule) type CellId = usize;

/// In an edge to a term that needs no cell.
pub(super) const NO_CELL: u32 = u32::MAX;

pub(super) struct Edge {
    pub(super) child: u32,
    pub(super) position: u32,
    /// The argument as it stands in the parent's term.
    pub(super) seen: TermId,
    /// The present argument if it has no cell. Only a wide bag has such edges, and vacant ones with `NONE`.
    pub(super) inert: TermId,
    /// Tells this use of the edge from earlier ones.
    pub(super) stamp: u32,
    /// In a wide bag, a bit for each rule that is yet to look at the edge.
    pub(super) unread: u32,
    pub(super) is_changed: bool,
}

impl Edge {
    pub(super) fn new(child: u32, position: usize, term: TermId) -> Edge {
        let position = position as u32;
        Edge { child, position, seen: term, inert: term, stamp: 0, unread: 0, is_changed: false }
    }
}

/// An edge seen from its child. It is void once the edge has another stamp or child.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub(super) cell: u32,
    pub(super) edge: u32,
    pub(super) stamp: u32,
}

#[derive(Default)]
pub(super) struct Cell {
    /// `NONE` in a free cell.
    pub(super) term: TermId,
    /// The operator, if its arguments may move or vanish when one changes. Then each has an edge, in order, and the
    /// term may have another symbol on top.
    pub(super) shifting: Option<Symbol>,
    pub(super) references: u32,
    pub(super) edges: Vec<Edge>,
    /// The edges that are changed. Any makes the cell stale.
    pub(super) changed: SmallVec<[u32; 4]>,
    pub(super) parents: SmallVec<[Parent; 1]>,
    /// The last step that was reported to it.
    pub(super) notified: u64,
    pub(super) wide: Option<Box<Wide>>,
}

impl Cell {
    pub(super) fn note_change(&mut self, at: u32) {
        let edge = &mut self.edges[at as usize];
        if !std::mem::replace(&mut edge.is_changed, true) {
            self.changed.push(at);
        }
        if let Some(wide) = &mut self.wide {
            wide.report(at, &mut edge.unread);
        }
    }
}

/// What the cell of a wide bag has besides.
pub(in crate::rewrite::schedule) struct Wide {
    /// For each rule of the bag's operator, the slots that it is yet to look at.
    pub(super) unread: Vec<Vec<Slot>>,
    /// Likewise by rule. Only one that pairs members uses its own.
    pub(in crate::rewrite::schedule) joins: Vec<Join>,
    pub(super) vacant: Vec<Slot>,
    /// The slots that have seen a term, and perhaps no longer do. It is made when it is first needed.
    pub(super) by_seen: Option<HashMap<TermId, SmallVec<[Slot; 2]>>>,
}

impl Wide {
    pub(super) fn new(watchers: usize, edges: &mut [Edge]) -> Wide {
        for edge in edges.iter_mut() {
            edge.unread = u32::MAX;
        }
        let unread = vec![(0..edges.len() as Slot).rev().collect(); watchers];
        Wide { unread, joins: (0..watchers).map(|_| Join::default()).collect(), vacant: Vec::new(), by_seen: None }
    }

    /// Puts the slot before each rule that is not yet to look at it.
    #[inline]
    pub(super) fn report(&mut self, slot: Slot, unread: &mut u32) {
        let missing = self.unread.iter_mut().enumerate().filter(|(rule, _)| *unread >> rule & 1 == 0);
        for (_, slots) in missing {
            slots.push(slot);
        }
        *unread = u32::MAX;
    }

    pub(super) fn note_seen(&mut self, slot: Slot, term: TermId) {
        if let Some(by_seen) = self.by_seen.as_mut().filter(|_| term != TermId::NONE) {
            by_seen.entry(term).or_default().push(slot);
        }
    }
}

impl Cell {
    pub(super) fn wide(&mut self) -> &mut Wide {
        self.wide.as_mut().expect("the cell is that of a wide bag")
    }
}
