//! Indexes on wide bags, so that a pattern such as `table(entry(K, V), Rest...)` with K bound need not read them all.
//!
//! Each place in the code that looks a member up has an index of its own, for the bag that it saw last. The next bag
//! is mostly an edit of that one and shares all other halves with it, so the index follows at the cost of the edit.
//! Where the bags are unrelated, the place goes back to scanning for a while. Both ways give the members in one order.

use std::collections::BTreeSet;

use crate::base::hash::HashMap;
use crate::term::{Head, Marks, Store, TermId};

/// The cursor of a choice that has begun through an index, and so must go on through it.
pub(super) const BY_INDEX: TermId = TermId::LAST_COUNTER;

/// To build an index costs about as much as so many scans.
const SCANS_PER_BUILD: u32 = 64;
/// An edit of more than one member in so many counts as a build.
const SMALL_EDIT: usize = 8;

/// A place in the code that asks for the members with this head and a given argument at this position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub(super) target: u32,
    pub(super) head: Head,
    pub(super) position: u8,
}

struct Index {
    /// `NONE` until the index is first built.
    bag: TermId,
    /// Each member of `bag` that has the head, after its key.
    entries: BTreeSet<(TermId, TermId)>,
    scans_left: u32,
}

#[derive(Default)]
pub(super) struct Indexes(HashMap<Site, Index>);

impl Indexes {
    /// Whether the site is to go by its index, which is then that of this bag.
    pub(super) fn serves(&mut self, store: &Store, site: Site, bag: TermId, cursor: TermId) -> bool {
        let fresh = || Index { bag: TermId::NONE, entries: BTreeSet::new(), scans_left: SCANS_PER_BUILD };
        let index = self.0.entry(site).or_insert_with(fresh);
        if cursor != BY_INDEX {
            // A scan goes on as it began. And packed terms may be equal though their ids differ.
            if cursor.count() > 0 || store.has_packed() {
                return false;
            }
            if index.scans_left > 0 && index.bag != bag {
                index.scans_left -= 1;
                return false;
            }
        }
        index.follow(store, site, bag);
        true
    }

    /// The members with this key that come after `previous`, in order.
    pub(super) fn members(&self, site: Site, key: TermId, previous: TermId) -> impl Iterator<Item = TermId> {
        let from_previous = self.0[&site].entries.range((key, previous)..);
        let with_key = from_previous.take_while(move |entry| entry.0 == key);
        with_key.map(|entry| entry.1).filter(move |&member| member != previous)
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        for index in self.0.values() {
            marks.mark(index.bag);
        }
    }
}

impl Index {
    fn follow(&mut self, store: &Store, site: Site, bag: TermId) {
        let mut changes = [Vec::new(), Vec::new()];
        if self.bag == TermId::NONE {
            store.append_arguments(bag, &mut changes[1]);
        } else {
            store.bag_difference([self.bag, bag], &mut changes);
        }
        let [removed, added] = changes;
        if (removed.len() + added.len()) * SMALL_EDIT > store.width(bag) {
            self.scans_left = SCANS_PER_BUILD;
        }

        let entry = |member| Some((store.slots_if(member, site.head)?[usize::from(site.position)], member));
        for (key, member) in removed.into_iter().filter_map(entry) {
            if store.multiplicity(bag, member) == 0 {
                self.entries.remove(&(key, member));
            }
        }
        self.entries.extend(added.into_iter().filter_map(entry));
        self.bag = bag;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Theory;

    #[test]
    fn an_index_takes_over_and_follows_small_edits() {
        let mut store = Store::default();
        let table = store.symbols.intern("table", Theory::Bag);
        let entry = store.symbols.intern("entry", Theory::Free(2));
        let site = Site { target: 0, head: Head::new(entry, 2).unwrap(), position: 0 };
        let key = |number: usize| TermId::counter(number % 500);
        let members: Vec<_> = (0..1000).map(|at| store.make(entry, &[key(at), TermId::counter(at)])).collect();
        let mut bag = store.make(table, &members);

        let mut indexes = Indexes::default();
        let mut scans = 0;
        for at in 0..400 {
            bag = store.bag_without(bag, &[members[at]]);
            if !indexes.serves(&store, site, bag, TermId::counter(0)) {
                scans += 1;
                continue;
            }
            let found = |number, previous| indexes.members(site, key(number), previous).collect::<Vec<_>>();
            assert_eq!(found(at, TermId::NONE), [members[at + 500]]);
            assert_eq!(found(at + 1, TermId::NONE), [members[at + 1], members[at + 501]]);
            assert_eq!(found(at + 1, members[at + 1]), [members[at + 501]]);
        }
        assert_eq!(scans, 2 * SCANS_PER_BUILD);
    }
}
