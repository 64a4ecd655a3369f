//! A cache in front of `egg`'s table of nodes, for those with two children.
//!
//! Each round finds most of its matches again, so to look nodes up is most of the time of a large run. Here that takes
//! one read of memory. Classes only ever merge, so an entry stays true, though its ids may no longer be canonical.

use egg::Id;

use crate::base::hash::hash_four;
use crate::term::Symbol;

/// More entries would not fit in a processor's cache.
const MOST_ENTRIES: usize = 1 << 16;
const ENTRIES_PER_NODE: usize = 2;

#[derive(Clone, Copy)]
struct Entry {
    symbol: Symbol,
    children: [Id; 2],
    class: Id,
}

/// A new entry takes the place of the one that has the same hash.
pub(super) struct Recent(Vec<Option<Entry>>);

impl Default for Recent {
    fn default() -> Recent {
        Recent(vec![None])
    }
}

impl Recent {
    /// Makes room for a graph of so many nodes. That may empty it.
    pub(super) fn fit(&mut self, nodes: usize) {
        let entries = (ENTRIES_PER_NODE * nodes).min(MOST_ENTRIES).next_power_of_two();
        if entries > self.0.len() {
            self.0 = vec![None; entries];
        }
    }

    #[inline]
    fn place(&self, symbol: Symbol, children: [Id; 2]) -> usize {
        let [a, b] = children.map(|child| usize::from(child) as u32);
        hash_four([symbol.index() as u32, a, b, 0]) as usize & (self.0.len() - 1)
    }

    #[inline]
    pub(super) fn get(&self, symbol: Symbol, children: [Id; 2]) -> Option<Id> {
        let entry = self.0[self.place(symbol, children)]?;
        (entry.symbol == symbol && entry.children == children).then_some(entry.class)
    }

    #[inline]
    pub(super) fn insert(&mut self, symbol: Symbol, children: [Id; 2], class: Id) {
        let place = self.place(symbol, children);
        self.0[place] = Some(Entry { symbol, children, class });
    }
}
