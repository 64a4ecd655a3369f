//! The arguments of a term by position, and bags: the arguments of an unordered operator.
//!
//! Invariant: a bag is sorted by id, and its form depends on its members alone, so equal bags are one node.
//! Up to `LEAF` members are one flat node. More are a radix tree, split at the highest bit in which the ids differ,
//! or, for copies of one member, at a power of two. Adding or removing a member rebuilds one path.
//! Recursion here is on that tree, which is at most 64 deep.
//!
//! The tree is a big-endian Patricia tree with flat leaves (Okasaki and Gill, "Fast Mergeable Integer Maps", 1998).

use super::node::{TermId, shape};
use super::store::Store;
use super::symbol::Symbol;

/// Copying a leaf of this size costs about as much as interning one inner node.
const LEAF: usize = 64;
/// Copies share their nodes, so a small store could hold a bag whose positions fit no small integer.
const MAX_WIDTH: usize = 1 << 28;

#[derive(Clone, Copy)]
pub(super) struct Tree {
    pub(super) halves: [TermId; 2],
    width: usize,
    least: TermId,
    greatest: TermId,
}

impl Tree {
    /// The bit by which the ids are split, and the bits above it that they share. `None` for copies of one member.
    fn split(self) -> Option<(u32, u32)> {
        let bit = (self.least.0 ^ self.greatest.0).checked_ilog2()?;
        Some((bit, self.least.0 >> bit))
    }

    /// The half in which all members of the other tree would lie, if there is one.
    fn half_around(self, other: Tree) -> Option<usize> {
        let (bit, low_prefix) = self.split()?;
        let prefix = other.least.0 >> bit;
        let is_within = prefix == other.greatest.0 >> bit && prefix & !1 == low_prefix;
        is_within.then_some(prefix as usize & 1)
    }
}

/// How many of the sorted ids have a zero at the highest bit in which `least` and `greatest` differ.
#[inline]
fn lower_half(sorted: &[TermId], least: TermId, greatest: TermId) -> usize {
    let bit = (least.0 ^ greatest.0).ilog2();
    sorted.partition_point(|id| id.0 >> bit <= least.0 >> bit)
}

impl Store {
    #[inline]
    pub(super) fn tree(&self, term: TermId) -> Option<Tree> {
        if self.shape(term) != shape::TREE {
            return None;
        }
        let &[low, high, width, least, greatest] = self.spilled_words(term) else {
            unreachable!("a tree has five fields")
        };
        let halves = [TermId(low), TermId(high)];
        Some(Tree { halves, width: width as usize, least: TermId(least), greatest: TermId(greatest) })
    }

    /// The two bags that a wide one consists of. An edit leaves one of them as it is.
    pub(crate) fn halves(&self, term: TermId) -> Option<[TermId; 2]> {
        self.tree(term).map(|tree| tree.halves)
    }

    /// The number of arguments.
    #[inline]
    pub(crate) fn width(&self, term: TermId) -> usize {
        self.tree(term).map_or_else(|| self.flat_arguments(term).len(), |tree| tree.width)
    }

    #[inline]
    pub(crate) fn argument(&self, term: TermId, position: usize) -> Option<TermId> {
        self.arguments_from(term, position).first().copied()
    }

    /// The arguments from a position on, as far as they lie together. Empty only past the last.
    #[inline]
    pub(crate) fn arguments_from(&self, mut term: TermId, mut position: usize) -> &[TermId] {
        while let Some(Tree { halves: [low, high], .. }) = self.tree(term) {
            match position.checked_sub(self.width(low)) {
                Some(beyond) => (term, position) = (high, beyond),
                None => term = low,
            }
        }
        self.flat_arguments(term).get(position..).unwrap_or(&[])
    }

    pub(crate) fn append_arguments(&self, term: TermId, out: &mut Vec<TermId>) {
        match self.tree(term) {
            Some(tree) => tree.halves.into_iter().for_each(|half| self.append_arguments(half, out)),
            None => out.extend_from_slice(self.flat_arguments(term)),
        }
    }

    pub(crate) fn all_arguments(&self, term: TermId, test: &impl Fn(&TermId) -> bool) -> bool {
        match self.tree(term) {
            Some(tree) => tree.halves.into_iter().all(|half| self.all_arguments(half, test)),
            None => self.flat_arguments(term).iter().all(test),
        }
    }

    /// How often the bag holds the member.
    pub(crate) fn multiplicity(&self, mut bag: TermId, member: TermId) -> usize {
        while let Some(tree) = self.tree(bag) {
            if tree.least == tree.greatest {
                return if member == tree.least { tree.width } else { 0 };
            }
            bag = tree.halves[1 - lower_half(&[member], tree.least, tree.greatest)];
        }
        let members = self.flat_arguments(bag);
        members[members.partition_point(|&other| other < member)..].iter().take_while(|&&other| other == member).count()
    }

    /// A bag of any size, even one that the symbol's theory would not allow as a term.
    pub(crate) fn bag_of_sorted(&mut self, symbol: Symbol, members: &[TermId]) -> TermId {
        debug_assert!(members.is_sorted());
        if members.len() <= LEAF {
            return self.make_ordered(symbol, members);
        }
        let least = members[0];
        let greatest = members[members.len() - 1];
        if least == greatest {
            return self.copies(symbol, least, members.len());
        }
        let (low, high) = members.split_at(lower_half(members, least, greatest));
        let halves = [self.bag_of_sorted(symbol, low), self.bag_of_sorted(symbol, high)];
        self.join(halves)
    }

    /// The bag of the sorted members, or a lone one by itself.
    pub(crate) fn piece(&mut self, symbol: Symbol, members: &[TermId]) -> TermId {
        if let [only] = *members { only } else { self.bag_of_sorted(symbol, members) }
    }

    /// The bag with the sorted `added` too.
    pub(crate) fn bag_with(&mut self, bag: TermId, added: &[TermId]) -> TermId {
        let (Some(&first), Some(&last)) = (added.first(), added.last()) else { return bag };
        let symbol = self.symbol(bag);
        let Some(tree) = self.tree(bag) else {
            return self.edit_leaf(bag, added.len(), |old, merged| {
                let mut rest = old;
                let mut at = 0;
                for &member in added {
                    let (before, after) = rest.split_at(rest.partition_point(|&other| other < member));
                    merged[at..at + before.len()].copy_from_slice(before);
                    merged[at + before.len()] = member;
                    at = at + before.len() + 1;
                    rest = after;
                }
                merged[at..].copy_from_slice(rest);
                merged.len()
            });
        };
        let least = tree.least.min(first);
        let greatest = tree.greatest.max(last);
        if least == greatest {
            return self.copies(symbol, least, tree.width + added.len());
        }

        // The new members may raise the bit at which the bag is split. All the old ones then lie in one half.
        let (low, high) = added.split_at(lower_half(added, least, greatest));
        let halves = match lower_half(&[tree.least, tree.greatest], least, greatest) {
            0 => [self.bag_of_sorted(symbol, low), self.bag_with(bag, high)],
            1 => [self.bag_with(tree.halves[0], low), self.bag_with(tree.halves[1], high)],
            _ => [self.bag_with(bag, low), self.bag_of_sorted(symbol, high)],
        };
        self.join(halves)
    }

    /// The bag less one copy for each of the sorted `removed`, all of which it holds.
    pub(crate) fn bag_without(&mut self, bag: TermId, removed: &[TermId]) -> TermId {
        if removed.is_empty() {
            return bag;
        }
        let Some(tree) = self.tree(bag) else {
            return self.edit_leaf(bag, 0, |old, kept| {
                let mut rest = old;
                let mut at = 0;
                for &member in removed {
                    let (before, after) = rest.split_at(rest.partition_point(|&other| other < member));
                    debug_assert_eq!(after.first(), Some(&member));
                    kept[at..at + before.len()].copy_from_slice(before);
                    at += before.len();
                    rest = &after[1..];
                }
                kept[at..at + rest.len()].copy_from_slice(rest);
                at + rest.len()
            });
        };
        if tree.least == tree.greatest {
            return self.copies(self.symbol(bag), tree.least, tree.width - removed.len());
        }
        let (low, high) = removed.split_at(lower_half(removed, tree.least, tree.greatest));
        let halves = [self.bag_without(tree.halves[0], low), self.bag_without(tree.halves[1], high)];
        self.join(halves)
    }

    /// The bag less `removed`, all of which it holds, and with `added`. It sorts both.
    pub(crate) fn bag_changed(&mut self, bag: TermId, removed: &mut [TermId], added: &mut [TermId]) -> TermId {
        removed.sort_unstable();
        added.sort_unstable();
        if self.tree(bag).is_some() || removed.is_empty() || added.is_empty() {
            let rest = self.bag_without(bag, removed);
            return self.bag_with(rest, added);
        }
        self.edit_leaf(bag, added.len(), |old, new| {
            let mut removed = removed.iter().peekable();
            let kept = old.iter().filter(|member| removed.next_if_eq(member).is_none());
            let mut used = 0;
            for &member in kept.chain(&*added) {
                new[used] = member;
                used += 1;
            }
            new[..used].sort_unstable();
            used
        })
    }

    /// Adds the members that only the first bag has, and those that only the second has, to the two lists.
    /// Halves that the bags share are passed over.
    pub(crate) fn bag_difference(&self, bags: [TermId; 2], only: &mut [Vec<TermId>; 2]) {
        if bags[0] == bags[1] {
            return;
        }
        if let [Some(a), Some(b)] = bags.map(|bag| self.tree(bag)) {
            if a.split() == b.split() && (a.least != a.greatest || a.least == b.least) {
                for half in 0..2 {
                    self.bag_difference([a.halves[half], b.halves[half]], only);
                }
                return;
            }
            // One bag may lie within the range of one half of the other, whose other half is then all its own.
            for (side, outer, inner) in [(0, a, b), (1, b, a)] {
                let Some(shared) = outer.half_around(inner) else { continue };
                for (half, part) in outer.halves.into_iter().enumerate() {
                    if half == shared {
                        let mut pair = bags;
                        pair[side] = part;
                        self.bag_difference(pair, only);
                    } else {
                        self.append_arguments(part, &mut only[side]);
                    }
                }
                return;
            }
        }

        // Nothing is shared, so the two sorted lists are merged.
        let [first, second] = bags.map(|bag| self.arguments(bag));
        let mut second = second.iter().copied().peekable();
        for &member in first.iter() {
            while let Some(smaller) = second.next_if(|&other| other < member) {
                only[1].push(smaller);
            }
            if second.next_if_eq(&member).is_none() {
                only[0].push(member);
            }
        }
        only[1].extend(second);
    }

    /// `edit` fills a buffer that has `extra` more places than the leaf, and says how many it used.
    fn edit_leaf(
        &mut self,
        leaf: TermId,
        extra: usize,
        edit: impl FnOnce(&[TermId], &mut [TermId]) -> usize,
    ) -> TermId {
        let old = self.flat_arguments(leaf);
        let mut small = [TermId::NONE; LEAF + 8];
        let mut large = Vec::new();
        let buffer = small.get_mut(..old.len() + extra).unwrap_or_else(|| {
            large.resize(old.len() + extra, TermId::NONE);
            &mut large
        });
        let used = edit(old, buffer);
        self.bag_of_sorted(self.symbol(leaf), &buffer[..used])
    }

    fn copies(&mut self, symbol: Symbol, member: TermId, count: usize) -> TermId {
        if count <= LEAF {
            return self.make_ordered(symbol, &[member; LEAF][..count]);
        }
        let most = count.next_power_of_two() / 2;
        let low = self.copies(symbol, member, most);
        let high = if count == 2 * most { low } else { self.copies(symbol, member, count - most) };
        self.join([low, high])
    }

    /// The halves are split as the invariant demands, but may be empty or small enough to merge.
    fn join(&mut self, [low, high]: [TermId; 2]) -> TermId {
        let low_width = self.width(low);
        let high_width = self.width(high);
        if low_width == 0 || high_width == 0 {
            return if low_width == 0 { high } else { low };
        }
        let width = low_width + high_width;
        if width <= LEAF {
            let mut members = [TermId::NONE; LEAF];
            members[..low_width].copy_from_slice(self.flat_arguments(low));
            members[low_width..width].copy_from_slice(self.flat_arguments(high));
            return self.make_ordered(self.symbol(low), &members[..width]);
        }
        let least = self.tree(low).map_or_else(|| self.flat_arguments(low)[0], |tree| tree.least);
        let greatest = self.tree(high).map_or_else(|| self.flat_arguments(high)[high_width - 1], |tree| tree.greatest);
        if width > MAX_WIDTH {
            self.overflow();
        }
        let fields = [low, high, TermId(width as u32), least, greatest];
        self.intern_spilled(self.symbol(low), shape::TREE, &fields)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Theory;

    #[test]
    fn edits_give_the_bag_that_is_built_from_scratch() {
        for (seed, distinct) in [(1, 2), (2, 7), (3, 300), (4, 100_000)] {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut store = Store::default();
            let symbol = store.symbols.intern("bag", Theory::Bag);
            let mut bag = store.constant(symbol);
            let mut members = Vec::new();
            for round in 0..1500 {
                let before = bag;
                let size = if random.u8(..20) == 0 { random.usize(..150) } else { 1 };
                if random.u32(..1500) > round {
                    let mut added: Vec<_> = (0..size).map(|_| TermId::counter(random.usize(..distinct))).collect();
                    added.sort();
                    bag = store.bag_with(bag, &added);
                    members.extend(added);
                } else {
                    random.shuffle(&mut members);
                    let mut removed = members.split_off(members.len().saturating_sub(size));
                    removed.sort();
                    bag = store.bag_without(bag, &removed);
                }
                members.sort();
                assert_eq!(bag, store.make(symbol, &members));
                assert_eq!(*store.arguments(bag), members);
                let mut only = [Vec::new(), Vec::new()];
                store.bag_difference([before, bag], &mut only);
                // Among many copies of one member, some may be listed on both sides.
                assert!(distinct < 300 || only[0].len() + only[1].len() <= size);
                let rest = store.bag_without(before, &only[0]);
                assert_eq!(store.bag_with(rest, &only[1]), bag);
                let probe = TermId::counter(random.usize(..distinct));
                let position = random.usize(..=members.len());
                assert_eq!(store.multiplicity(bag, probe), members.iter().filter(|&&member| member == probe).count());
                assert_eq!(store.argument(bag, position), members.get(position).copied());
            }
        }
    }

    #[test]
    fn an_edit_of_a_wide_bag_makes_few_nodes() {
        let mut store = Store::default();
        let symbol = store.symbols.intern("bag", Theory::Bag);
        let members: Vec<_> = (0..500_000).map(TermId::counter).collect();
        let bag = store.make(symbol, &members);
        let before = store.node_count();
        let smaller = store.bag_without(bag, &[members[123_456]]);
        assert_eq!(store.width(smaller), 499_999);
        assert!(store.node_count() - before <= 16);
    }
}
