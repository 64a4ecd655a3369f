//! From a tree decomposition to an order of its vertices: depth first, from a well-chosen bag.
//!
//! Going down a path of n bags one by one gives n labels of size n. So a subtree that is tall and narrow is entered
//! in its middle, and each side likewise, which makes that n log n. A wide one is not, since a piece between two
//! cuts has as many labels as both together have values.

use super::cost::labels_for;
use super::tree::Decomposition;
use crate::sat::tuning::TALL_SUBTREE;

/// Where each tree is entered.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// At the bag that leaves no more than half the vertices on any side.
    Centroid,
    /// At the bag that is farthest from the last one eliminated.
    End,
}

pub(super) struct Placed {
    pub(super) vertex: u32,
    /// The number of bags that are visited on the way to its first.
    pub(super) depth: u32,
}

/// A piece of the tree that is still to be visited.
struct Piece {
    entry: usize,
    depth: u32,
    /// Cleared once it has been found to have no good cut.
    may_cut: bool,
}

struct Walker<'a> {
    tree: &'a Decomposition,
    adjacent: Vec<Vec<usize>>,
    is_visited: Vec<bool>,
    /// For each bag, as seen from the entry of its piece: the bags on the longest way down from it, and all below it.
    heights: Vec<usize>,
    sizes: Vec<usize>,
}

/// A bag cuts the tree only if the search `can_split` on all its vertices.
pub(super) fn walk(tree: &Decomposition, entry: Entry, can_split: &dyn Fn(u32) -> bool) -> Vec<Placed> {
    let mut walker = Walker::new(tree);
    let entries = match entry {
        Entry::Centroid => walker.centroids(),
        Entry::End => ends(tree),
    };
    let mut pending = Vec::new();
    for entry in entries {
        walker.measure(entry);
        pending.push(Piece { entry, depth: 0, may_cut: true });
    }

    let mut placed = Vec::new();
    let mut is_placed = vec![false; tree.vertices];
    while let Some(Piece { entry, depth, mut may_cut }) = pending.pop() {
        let mut bag = entry;
        if may_cut && depth > 0 && walker.is_tall(entry, entry) {
            let cut = walker.cut_below(entry, can_split);
            may_cut = cut.is_some();
            bag = cut.unwrap_or(entry);
        }

        walker.is_visited[bag] = true;
        for &vertex in &tree.bags[bag].vertices {
            if !is_placed[vertex as usize] {
                is_placed[vertex as usize] = true;
                placed.push(Placed { vertex, depth });
            }
        }
        for at in 0..walker.adjacent[bag].len() {
            let next = walker.adjacent[bag][at];
            if walker.is_visited[next] {
                continue;
            }
            if bag != entry {
                walker.measure(next);
            }
            pending.push(Piece { entry: next, depth: depth + 1, may_cut });
        }
    }
    placed
}

fn roots(tree: &Decomposition) -> impl Iterator<Item = usize> {
    (0..tree.bags.len()).filter(|&bag| tree.bags[bag].parent.is_none())
}

/// For each tree, the bag in which the longest way down ends. A way is as long as its bags have vertices.
fn ends(tree: &Decomposition) -> Vec<usize> {
    let mut farthest: Vec<_> = (0..tree.bags.len()).map(|bag| (0, bag)).collect();
    for (at, bag) in tree.bags.iter().enumerate().rev() {
        if let Some(parent) = bag.parent {
            let (length, end) = farthest[at];
            farthest[parent] = farthest[parent].max((length + bag.vertices.len(), end));
        }
    }
    roots(tree).map(|root| farthest[root].1).collect()
}

impl Walker<'_> {
    fn new(tree: &Decomposition) -> Walker<'_> {
        let count = tree.bags.len();
        let mut adjacent = vec![Vec::new(); count];
        for (at, bag) in tree.bags.iter().enumerate().rev() {
            if let Some(parent) = bag.parent {
                adjacent[parent].push(at);
                adjacent[at].push(parent);
            }
        }
        Walker { tree, adjacent, is_visited: vec![false; count], heights: vec![0; count], sizes: vec![0; count] }
    }

    fn centroids(&self) -> Vec<usize> {
        let mut below: Vec<_> = self.tree.bags.iter().map(|bag| bag.own).collect();
        for (at, bag) in self.tree.bags.iter().enumerate().rev() {
            if let Some(parent) = bag.parent {
                below[parent] += below[at];
            }
        }
        let centroid = |root: usize| {
            let mut bag = root;
            while let Some(&heavy) = self.adjacent[bag].iter().find(|&&it| it > bag && 2 * below[it] > below[root]) {
                bag = heavy;
            }
            bag
        };
        roots(self.tree).map(centroid).collect()
    }

    /// Sets the heights and sizes in the piece that has this entry.
    fn measure(&mut self, entry: usize) {
        // Each bag with the one from which it is reached, nearest first.
        let mut reached = vec![(entry, entry)];
        let mut done = 0;
        while let Some(&(bag, from)) = reached.get(done) {
            done += 1;
            self.heights[bag] = 1;
            self.sizes[bag] = 1;
            for &next in &self.adjacent[bag] {
                if next != from && !self.is_visited[next] {
                    reached.push((next, bag));
                }
            }
        }
        for &(bag, from) in reached[1..].iter().rev() {
            self.heights[from] = self.heights[from].max(self.heights[bag] + 1);
            self.sizes[from] += self.sizes[bag];
        }
    }

    /// Whether the piece is tall enough to be worth a cut as wide as this bag.
    fn is_tall(&self, entry: usize, cut: usize) -> bool {
        self.heights[entry] as f64 > TALL_SUBTREE * labels_for(2 * self.tree.bags[cut].vertices.len())
    }

    /// The bag nearest the middle of the piece at which it can be cut, if that leaves a quarter on each side.
    fn cut_below(&self, entry: usize, can_split: &dyn Fn(u32) -> bool) -> Option<usize> {
        let whole = self.sizes[entry];
        let mut candidates = Vec::new();
        let mut bag = entry;
        loop {
            let is_child = |&&next: &&usize| !self.is_visited[next] && self.sizes[next] < self.sizes[bag];
            let heaviest = self.adjacent[bag].iter().filter(is_child).max_by_key(|&&next| self.sizes[next]);
            let below = heaviest.map_or(0, |&child| self.sizes[child]);
            if 4 * below <= 3 * whole
                && self.is_tall(entry, bag)
                && self.tree.bags[bag].vertices.iter().all(|&vertex| can_split(vertex))
            {
                let largest_side = below.max(whole - self.sizes[bag]);
                candidates.push((largest_side, bag));
            }
            match heaviest {
                Some(&child) if 4 * below >= whole => bag = child,
                _ => return candidates.into_iter().min().map(|(_, bag)| bag),
            }
        }
    }
}
