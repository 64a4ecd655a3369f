//! The cell of a wide bag, whose members are changed in place. Each member has an edge, which is its *slot*.

use smallvec::SmallVec;

use super::cell::{Cell, CellId, Edge, NO_CELL, Wide};
use super::graph::Cells;
use super::opening::Opener;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::rewrite::machine::Machine;
use crate::rewrite::schedule::bags::{Join, Slot};
use crate::term::TermId;

impl Cells {
    pub(in crate::rewrite::schedule) fn is_wide(&self, cell: CellId) -> bool {
        self.cells[cell].wide.is_some()
    }

    pub(in crate::rewrite::schedule) fn wide(&mut self, bag: CellId) -> &mut Wide {
        self.cells[bag].wide()
    }

    pub(in crate::rewrite::schedule) fn width(&mut self, bag: CellId) -> usize {
        self.cells[bag].edges.len() - self.wide(bag).vacant.len()
    }

    /// The present member, or `NONE` in a vacant slot.
    #[inline]
    pub(in crate::rewrite::schedule) fn member(&mut self, bag: CellId, slot: Slot, machine: &mut Machine) -> TermId {
        let Edge { child, inert, .. } = self.cells[bag].edges[slot as usize];
        if child == NO_CELL { inert } else { self.refresh(child as usize, machine) }
    }

    /// A slot that the rule is yet to look at, with its member.
    #[inline]
    pub(in crate::rewrite::schedule) fn next_unread(
        &mut self,
        bag: CellId,
        rule: usize,
        machine: &mut Machine,
    ) -> Option<(Slot, TermId)> {
        let slot = *self.wide(bag).unread[rule].last()?;
        Some((slot, self.member(bag, slot, machine)))
    }

    /// The rule has done with what `next_unread` gave, until that changes.
    #[inline]
    pub(in crate::rewrite::schedule) fn set_read(&mut self, bag: CellId, rule: usize) {
        let slot = self.wide(bag).unread[rule].pop().expect("there was an unread slot");
        self.cells[bag].edges[slot as usize].unread &= !(1 << rule);
    }

    /// Shows the rule's index all members that it has not seen.
    pub(in crate::rewrite::schedule) fn update_join(
        &mut self,
        bag: CellId,
        rule: usize,
        machine: &mut Machine,
        update: impl Fn(&mut Join, Slot, TermId, &Machine),
    ) -> Result<&mut Join, Stop> {
        while let Some((slot, member)) = self.next_unread(bag, rule, machine) {
            update(&mut self.wide(bag).joins[rule], slot, member, machine);
            self.touched.note(bag, slot);
            self.set_read(bag, rule);
            machine.limits.check()?;
        }
        Ok(&mut self.wide(bag).joins[rule])
    }

    /// Puts the arguments of `result` in place of the members in the slots, once the cells above are stale.
    pub(in crate::rewrite::schedule) fn exchange(
        &mut self,
        bag: CellId,
        taken: &[(Slot, TermId)],
        result: TermId,
        opener: &mut Opener<'_>,
    ) {
        if self.cells[bag].changed.is_empty() {
            self.unlist(bag, opener.machine);
        }
        let store = &opener.machine.store;
        let mut added: SmallVec<[TermId; 4]> = SmallVec::from_slice(&store.arguments(result));
        let mut take =
            |test: &dyn Fn(TermId) -> bool| added.iter().position(|&it| test(it)).map(|at| added.swap_remove(at));

        // A member that the result has too stays where it is.
        let mut changes: SmallVec<[_; 2]> =
            taken.iter().filter(|&&(_, old)| take(&|new| new == old).is_none()).map(|&it| (it, None)).collect();
        // A member's successor gets its slot, so that the indexes see a small change.
        for ((_, old), new) in &mut changes {
            *new = take(&|new| store.symbol(new) == store.symbol(*old));
        }

        // The other slots are filled with what is left, or become vacant.
        for ((slot, _), new) in changes {
            match new.or_else(|| added.pop()) {
                Some(new) if self.adapt(bag, slot, new, opener) => self.cells[bag].note_change(slot),
                new => self.set_member(bag, slot, new.unwrap_or(TermId::NONE), opener),
            }
        }
        for new in added {
            self.add_member(bag, new, opener);
        }
        opener.opened.push(bag);
    }

    fn add_member(&mut self, bag: CellId, member: TermId, opener: &mut Opener<'_>) {
        let slot = self.wide(bag).vacant.pop().unwrap_or_else(|| {
            self.cells[bag].edges.push(Edge::new(NO_CELL, 0, TermId::NONE));
            self.cells[bag].edges.len() as Slot - 1
        });
        self.set_member(bag, slot, member, opener);
    }

    fn set_member(&mut self, bag: CellId, slot: Slot, member: TermId, opener: &mut Opener<'_>) {
        let child = if member == TermId::NONE { NO_CELL } else { self.open(member, opener) };
        let edge = &mut self.cells[bag].edges[slot as usize];
        let released = std::mem::replace(&mut edge.child, child);
        edge.inert = if child == NO_CELL { member } else { TermId::NONE };
        self.touched.note(bag, slot);
        self.link(bag, slot as usize);
        self.release(released, opener.machine);
        self.cells[bag].note_change(slot);
        if member == TermId::NONE {
            self.wide(bag).vacant.push(slot);
        }
    }

    /// If the slot alone holds a fresh wide bag like `new`, edits that into `new`, so that it keeps its indexes.
    fn adapt(&mut self, holder: CellId, slot: Slot, new: TermId, opener: &mut Opener<'_>) -> bool {
        let bag = self.cells[holder].edges[slot as usize].child as usize;
        let store = &opener.machine.store;
        let is_like = |cell: &Cell| cell.wide.is_some() && store.symbol(cell.term) == store.symbol(new);
        if !self.cells.get(bag).is_some_and(|cell| cell.references == 1 && is_like(cell)) || store.is_packed(new) {
            return false;
        }
        let mut only = [Vec::new(), Vec::new()];
        store.bag_difference([self.cells[bag].term, new], &mut only);
        self.unlist(bag, opener.machine);
        let [removed, added] = only;
        let slots: Vec<_> = removed.into_iter().map(|member| self.take_slot_of(bag, member)).collect();
        // The new members come first, so that they share the cells below the old ones.
        for member in added {
            self.add_member(bag, member, opener);
        }
        for slot in slots {
            self.set_member(bag, slot, TermId::NONE, opener);
        }
        self.refresh(bag, opener.machine);
        opener.opened.push(bag);
        true
    }

    /// A slot that holds the member, and that has not been asked for since the bag was fresh.
    fn take_slot_of(&mut self, bag: CellId, member: TermId) -> Slot {
        let cell = &mut self.cells[bag];
        if cell.wide().by_seen.is_none() {
            let Cell { edges, wide: Some(wide), .. } = cell else { unreachable!("it is wide") };
            wide.by_seen = Some(HashMap::default());
            for (edge, slot) in edges.iter().zip(0..) {
                wide.note_seen(slot, edge.seen);
            }
        }
        loop {
            let slots = cell.wide().by_seen.as_mut().and_then(|by_seen| by_seen.get_mut(&member));
            let slot = slots.and_then(SmallVec::pop).expect("each member has a slot");
            let edge = &cell.edges[slot as usize];
            if edge.seen == member && !edge.is_changed {
                cell.note_change(slot);
                return slot;
            }
        }
    }
}
