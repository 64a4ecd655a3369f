//! Collection of unreachable terms: mark from the roots, then free the rest in place.
//!
//! The store never collects by itself. Its user asks [`Store::wants_collection`] where it can name all its roots.

use super::store::{Node, Store, TermId, shape};

/// What a node costs, with its share of the index.
pub(super) const NODE_WORDS: usize = 8;
/// Words between two collections of a small store: few enough to stay in the processor's cache.
pub(super) const LEAST_ALLOWANCE: usize = 1 << 19;
/// Words in use beyond which the next allowance could exhaust the 32-bit offsets.
const CAPACITY: usize = 3 << 30;

/// The terms found reachable so far.
pub(crate) struct Marks<'a> {
    store: &'a Store,
    bits: Vec<u64>,
    pending: Vec<TermId>,
    words: usize,
}

impl Marks<'_> {
    /// Marks the term and all below it. A stale id does no harm, so registers can be marked without being cleared.
    pub(crate) fn mark(&mut self, root: TermId) {
        let store = self.store;
        self.reach(root);
        while let Some(term) = self.pending.pop() {
            let node = &store.nodes[term.index()];
            self.words += NODE_WORDS + if is_spilled(node) { node.spilled().len() } else { 0 };
            let children = match node.shape() {
                shape::DEFERRED => &node.slots[..2],
                shape::TREE => &store.spill[node.spilled()][..2],
                _ => store.flat_arguments(term),
            };
            children.iter().for_each(|&child| self.reach(child));
        }
    }

    pub(crate) fn mark_all(&mut self, roots: &[TermId]) {
        roots.iter().for_each(|&root| self.mark(root));
    }

    #[inline]
    fn reach(&mut self, term: TermId) {
        if !self.holds(term) && self.store.nodes[term.index()].shape() != shape::FREE {
            self.bits[term.index() / 64] |= 1 << (term.index() % 64);
            self.pending.push(term);
        }
    }

    /// Whether the term will outlive this collection.
    #[inline]
    pub(crate) fn holds(&self, term: TermId) -> bool {
        self.holds_index(term.index())
    }

    #[inline]
    pub(crate) fn holds_index(&self, index: usize) -> bool {
        self.bits.get(index / 64).is_none_or(|word| word >> (index % 64) & 1 == 1)
    }

    /// The size of what is marked.
    pub(crate) fn bytes(&self) -> usize {
        self.words * size_of::<u32>()
    }
}

fn is_spilled(node: &Node) -> bool {
    matches!(node.shape(), shape::SPILLED | shape::TREE | shape::DIGITS | shape::PACKED)
}

impl Store {
    #[inline]
    pub(crate) fn wants_collection(&self) -> bool {
        self.allocated > self.allowance
    }

    /// Whether the store is out of room, whatever is collected.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.overflowed
    }

    /// Makes the next check for a collection end the run.
    pub(super) fn overflow(&mut self) {
        (self.overflowed, self.allowance) = (true, 0);
    }

    /// Frees all that is neither pinned nor marked by `roots`. The next collection is due when the store has
    /// doubled, or has grown to `ceiling` bytes if that comes first.
    pub(crate) fn collect(&mut self, ceiling: usize, roots: impl FnOnce(&mut Marks<'_>)) {
        let mut marks =
            Marks { store: self, bits: vec![0; self.nodes.len().div_ceil(64)], pending: Vec::new(), words: 0 };
        marks.mark_all(&self.pinned);
        roots(&mut marks);
        let Marks { bits, words, .. } = marks;
        let is_live = |index: usize| bits[index / 64] >> (index % 64) & 1 == 1;

        self.peak_nodes = self.peak_node_count();
        self.first_free = TermId::NONE;
        let mut spilled = Vec::new();
        let mut live = 0;
        for (index, node) in self.nodes.iter_mut().enumerate().skip(1).rev() {
            if is_live(index) {
                live += 1;
                if is_spilled(node) {
                    spilled.push((node.slots[0].0, index as u32));
                }
            } else {
                *node = Node { head: shape::FREE, slots: [self.first_free, TermId::NONE, TermId::NONE] };
                self.first_free = TermId(index as u32);
            }
        }
        self.compact_spill(spilled);
        let room = (ceiling / size_of::<u32>()).min(CAPACITY).saturating_sub(words);
        self.allowance = words.min(room).max(words / 8).max(LEAST_ALLOWANCE);
        self.allocated = 0;
        self.table.rebuild(live + LEAST_ALLOWANCE / NODE_WORDS, |id| is_live(id as usize));
        if words > CAPACITY {
            self.overflow();
        }
    }

    /// Slides the live arguments down, given the offset and the node of each run.
    fn compact_spill(&mut self, mut spilled: Vec<(u32, u32)>) {
        spilled.sort_unstable();
        let mut end = 0;
        for (_, index) in spilled {
            let node = &mut self.nodes[index as usize];
            self.spill.copy_within(node.spilled(), end);
            node.slots[0] = TermId(end as u32);
            end += node.spilled().len();
        }
        self.spill.truncate(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Theory;

    #[test]
    fn keeps_what_is_reachable_and_reuses_the_rest() {
        let mut store = Store::default();
        let [next, bag] =
            [("s", Theory::Free(1)), ("bag", Theory::Bag)].map(|(name, laws)| store.symbols.intern(name, laws));
        let tower = |store: &mut Store, base| (0..1_000_000).fold(base, |below, _| store.make(next, &[below]));
        let wide =
            |store: &mut Store, top| store.make(bag, &(0..500).map(TermId::counter).chain([top]).collect::<Vec<_>>());
        let lost = tower(&mut store, TermId::counter(0));
        wide(&mut store, lost);
        let top = tower(&mut store, TermId::counter(1));
        let kept = wide(&mut store, top);
        let capacity = store.capacity();

        store.collect(usize::MAX, |marks| marks.mark(kept));
        assert!((1_000_000..1_000_100).contains(&store.node_count()));
        let again = tower(&mut store, TermId::counter(1));
        assert_eq!(wide(&mut store, again), kept);
        tower(&mut store, TermId::counter(2));
        assert_eq!(store.capacity(), capacity);
    }
}
