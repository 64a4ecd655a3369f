//! Collection of unreachable terms, by generation and in place.
//!
//! A term is *young* until it survives a collection. Terms never change, so an old one has no young argument.
//! Two things follow. A minor collection need not look below old terms, and a term with a young argument need not
//! be looked for among the old ones. Most terms live and die in a small index that stays in the processor's cache.
//!
//! The store never collects by itself. Its user asks [`Store::wants_collection`] where it can name all its roots.
//!
//! It is mark and sweep with sticky mark bits (Demers and others, "Combining Generational and Conservative Garbage
//! Collection", 1990): a term is old just if its mark is still set from an earlier collection.

use super::generations::{Bits, LEAST_GROWTH, NODE_WORDS, NURSERY};
use super::node::{Node, TermId, shape};
use super::store::Store;

/// Words in use beyond which further growth could exhaust the 32-bit offsets.
const CAPACITY: usize = 3 << 30;

/// Which terms a collection may free.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Collection {
    /// The young ones.
    Minor,
    Major,
}

/// The terms found reachable so far.
pub(crate) struct Marks<'a> {
    store: &'a Store,
    bits: Bits,
    is_major: bool,
    pending: Vec<TermId>,
    words: usize,
    roots: usize,
}

impl Marks<'_> {
    /// Marks the term and all below it. A stale id does no harm, so registers can be marked without being cleared.
    #[inline]
    pub(crate) fn mark(&mut self, root: TermId) {
        self.roots += 1;
        if !self.holds(root) && self.store.nodes[root.index()].shape() != shape::FREE {
            self.mark_below(root);
        }
    }

    fn mark_below(&mut self, root: TermId) {
        let store = self.store;
        self.bits.set(root);
        self.pending.push(root);
        while let Some(term) = self.pending.pop() {
            let node = &store.nodes[term.index()];
            self.words += NODE_WORDS + if is_spilled(node) { node.spilled().len() } else { 0 };
            let children = match node.shape() {
                shape::DEFERRED => &node.slots[..2],
                shape::TREE => &store.spill[node.spilled()][..2],
                _ => store.flat_arguments(term),
            };
            for &child in children {
                if !self.holds(child) {
                    self.bits.set(child);
                    self.pending.push(child);
                }
            }
        }
    }

    pub(crate) fn mark_all(&mut self, roots: &[TermId]) {
        for &root in roots.iter() {
            self.mark(root);
        }
    }

    /// Whether the term will outlive this collection.
    #[inline]
    pub(crate) fn holds(&self, term: TermId) -> bool {
        self.bits.has(term)
    }

    /// Whether old terms may go too.
    pub(crate) fn is_major(&self) -> bool {
        self.is_major
    }

    /// Visits the terms that may go, marked or not.
    #[inline]
    pub(crate) fn for_each_candidate(&self, visit: impl FnMut(TermId)) {
        if self.is_major {
            (0..self.store.nodes.len() as u32).map(TermId).for_each(visit)
        } else {
            self.store.ages.young.iter().copied().for_each(visit)
        }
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
        self.ages.room < 0
    }

    /// Whether the store is out of room, whatever is collected.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.ages.overflowed
    }

    /// Makes the next check for a collection end the run.
    pub(super) fn overflow(&mut self) {
        self.ages.overflowed = true;
        self.ages.room = -1;
    }

    /// The number of nodes, with those that have become unreachable since they were last looked at.
    pub(crate) fn node_count(&self) -> usize {
        self.ages.old_index.len() + self.ages.young.len()
    }

    pub(crate) fn peak_node_count(&self) -> usize {
        self.ages.peak_nodes.max(self.node_count())
    }

    /// Frees what is neither pinned nor marked by `roots`: among the young terms, or among all if the old ones have
    /// doubled since that was last done, or have grown to `ceiling` bytes.
    pub(crate) fn collect(&mut self, ceiling: usize, roots: impl FnOnce(&mut Marks<'_>)) {
        self.ages.peak_nodes = self.peak_node_count();
        let is_major = self.ages.old_words >= self.ages.major_at;
        if is_major {
            self.ages.old = Bits(vec![1]);
            self.ages.old_words = 0;
            self.ages.old_spill = 0;
            self.ages.old_pinned = 0;
        }

        // Mark. In a minor collection the old terms are marked already.
        let mut bits = std::mem::take(&mut self.ages.old);
        bits.0.resize(self.nodes.len().div_ceil(64), 0);
        let mut marks =
            Marks { store: self, bits, is_major, pending: Vec::new(), words: self.ages.old_words, roots: 0 };
        marks.mark_all(&self.pinned[self.ages.old_pinned..]);
        roots(&mut marks);
        let Marks { bits, words, roots, .. } = marks;

        // All that is marked is old from now on.
        let ages = &mut self.ages;
        let nursery = NURSERY.max(roots);
        let is_live = |id| bits.has(TermId(id));
        if is_major {
            ages.old_index.retain(is_live, LEAST_GROWTH / NODE_WORDS + NURSERY / NODE_WORDS);
            let room = (ceiling / size_of::<u32>()).min(CAPACITY).saturating_sub(words);
            ages.major_at = words + words.min(room).max(words / 8).max(LEAST_GROWTH);
        }
        ages.young_index.drain_into(&mut ages.old_index, is_live, nursery / NODE_WORDS);
        ages.old = bits;
        ages.old_words = words;
        ages.old_pinned = self.pinned.len();
        ages.room = nursery as isize;

        self.sweep(if is_major { Collection::Major } else { Collection::Minor });
        if is_major && words > CAPACITY || self.ages.overflowed {
            self.overflow();
        }
    }

    /// Frees the nodes that are not old by now, and slides the spilled words of the others down.
    fn sweep(&mut self, collection: Collection) {
        let is_major = collection == Collection::Major;
        let mut candidates = std::mem::take(&mut self.ages.young);
        if is_major {
            self.free.clear();
            candidates.clear();
            candidates.extend((1..self.nodes.len() as u32).map(TermId));
        }
        let mut spilled = Vec::new();
        for term in candidates.drain(..).rev() {
            let node = &mut self.nodes[term.index()];
            if !self.ages.old.has(term) {
                node.head = shape::FREE;
                self.free.push(term);
            } else if is_spilled(node) {
                spilled.push((node.slots[0], term));
            }
        }

        // In the order of their offsets, so that no words are overwritten before they have moved.
        spilled.sort_unstable();
        for (_, term) in spilled {
            let node = &mut self.nodes[term.index()];
            self.spill.copy_within(node.spilled(), self.ages.old_spill);
            node.slots[0] = TermId(self.ages.old_spill as u32);
            self.ages.old_spill += node.spilled().len();
        }
        self.spill.truncate(self.ages.old_spill);
        if !is_major {
            self.ages.young = candidates;
        }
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
        let tower =
            |store: &mut Store, base| (0..1_000_000).fold(TermId::counter(base), |below, _| store.make(next, &[below]));
        let wide = |store: &mut Store, base| {
            let members: Vec<_> = (0..500).map(TermId::counter).chain([tower(store, base)]).collect();
            store.make(bag, &members)
        };
        let is_about = |store: &Store, towers: usize| store.node_count() / 1000 == towers * 1000;
        let [_, old, kept] = [0, 1, 2].map(|base| wide(&mut store, base));
        let capacity = store.capacity();

        store.collect(usize::MAX, |marks| marks.mark_all(&[old, kept]));
        assert!(is_about(&store, 2), "the young garbage is gone");
        store.collect(usize::MAX, |marks| marks.mark(kept));
        assert!(is_about(&store, 1), "the old generation has grown, so its garbage is gone too");
        assert_eq!(wide(&mut store, 2), kept);
        wide(&mut store, 3);
        assert_eq!(store.capacity(), capacity);
    }
}
