//! A tree decomposition from an elimination order.

use super::elimination::Elimination;
use super::growth;

/// A forest of bags. A bag's parent comes before it.
pub(super) struct Decomposition {
    bags: Vec<Vec<u32>>,
    parents: Vec<Option<usize>>,
    /// How many vertices each bag has that its parent has not.
    own: Vec<usize>,
    vertices: usize,
}

impl Decomposition {
    pub(super) fn new(vertices: usize, order: Elimination) -> Decomposition {
        let mut positions = vec![usize::MAX; vertices];
        order.iter().enumerate().for_each(|(position, &(vertex, _))| positions[vertex as usize] = position);
        let unreached: Vec<u32> =
            (0..vertices as u32).filter(|&vertex| positions[vertex as usize] == usize::MAX).collect();
        let mut tree =
            Decomposition { own: vec![unreached.len()], bags: vec![unreached], parents: vec![None], vertices };
        let mut homes = vec![0; vertices];
        for (vertex, mut bag) in order.into_iter().rev() {
            let parent = bag.iter().min_by_key(|&&other| positions[other as usize]).map(|&next| homes[next as usize]);
            homes[vertex as usize] = match parent {
                // A bag that would hold all of its parent takes its place.
                Some(parent) if tree.bags[parent].len() == bag.len() => {
                    tree.bags[parent].push(vertex);
                    tree.own[parent] += 1;
                    parent
                }
                _ => {
                    bag.push(vertex);
                    tree.bags.push(bag);
                    tree.parents.push(parent);
                    tree.own.push(1);
                    tree.bags.len() - 1
                }
            };
        }
        tree
    }

    /// The size of the largest bag.
    pub(super) fn width(&self) -> usize {
        self.bags.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// A guess at the size of the search.
    pub(super) fn cost(&self) -> f64 {
        self.bags.iter().map(|bag| growth(bag.len())).sum()
    }

    /// The vertices in depth-first order, each with its depth. Each tree is entered at its centroid, or else at the
    /// bag that is farthest from the last one eliminated.
    pub(super) fn walk(&self, from_an_end: bool) -> Vec<(u32, u32)> {
        let mut adjacent = vec![Vec::new(); self.bags.len()];
        let mut sizes = self.own.clone();
        for (bag, parent) in self.parents.iter().enumerate().rev() {
            if let &Some(parent) = parent {
                sizes[parent] += sizes[bag];
                adjacent[parent].push(bag);
                adjacent[bag].push(parent);
            }
        }
        let centroid = |root: usize| {
            let heavy_child =
                |&bag: &usize| adjacent[bag].iter().copied().find(|&it| it > bag && 2 * sizes[it] > sizes[root]);
            std::iter::successors(Some(root), heavy_child).last().unwrap_or(root)
        };
        // For each bag, the vertices on the longest way down from it, and the bag in which that ends.
        let mut ends: Vec<_> = (0..self.bags.len()).map(|bag| (0, bag)).collect();
        for (bag, parent) in self.parents.iter().enumerate().rev().filter_map(|(bag, parent)| Some((bag, (*parent)?))) {
            ends[parent] = ends[parent].max((ends[bag].0 + self.bags[bag].len(), ends[bag].1));
        }
        let entry = |root: usize| if from_an_end { ends[root].1 } else { centroid(root) };
        let roots = (0..self.bags.len()).filter(|&bag| self.parents[bag].is_none());
        let mut pending: Vec<_> = roots.map(|root| (entry(root), usize::MAX, 0)).collect();
        let (mut walk, mut is_seen) = (Vec::new(), vec![false; self.vertices]);
        while let Some((bag, from, depth)) = pending.pop() {
            let new = self.bags[bag].iter().filter(|&&vertex| !std::mem::replace(&mut is_seen[vertex as usize], true));
            walk.extend(new.map(|&vertex| (vertex, depth)));
            pending.extend(adjacent[bag].iter().filter(|&&next| next != from).map(|&next| (next, bag, depth + 1)));
        }
        walk
    }
}
