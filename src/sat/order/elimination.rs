//! An elimination order of the primal graph by the min-fill rule (see Bodlaender and Koster, "Treewidth
//! Computations I: Upper Bounds", 2010).
//!
//! To eliminate a vertex is to join its neighbours to each other and take it out. Its *fill* is the number of edges
//! that this adds, and the vertex with the least goes next. Invariant: the fills are exact as edges come and go.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};

pub(super) struct Eliminated {
    pub(super) vertex: u32,
    /// Those that it had at the time.
    pub(super) neighbours: Vec<u32>,
}

/// The least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    stage: u32,
    fill: u64,
    degree: u64,
    chance: u32,
    vertex: u32,
}

struct Graph {
    /// May still list eliminated vertices.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<u64>,
    fills: Vec<u64>,
    is_gone: Vec<bool>,
    /// The vertices that have the present stamp are a set, which a new stamp empties.
    stamps: Vec<u64>,
    stamp: u64,
    /// The vertices whose fill the current step has changed.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    /// The work that the budget has yet to pay for.
    work: usize,
}

/// Vertices go in the order of their `stages`, and the `seed` breaks ties. Those that the budget does not reach are
/// left out.
pub(super) fn eliminate(
    neighbours: &[Vec<u32>],
    stages: &[u32],
    seed: u64,
    budget: &Budget<'_>,
) -> Result<Vec<Eliminated>, Stop> {
    eliminate_within(neighbours, stages, seed, usize::MAX, budget)
}

/// The same, but it ends before a vertex that makes more than `widest` with its neighbours.
pub(super) fn eliminate_within(
    neighbours: &[Vec<u32>],
    stages: &[u32],
    seed: u64,
    widest: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Eliminated>, Stop> {
    let mut graph = Graph::new(neighbours);
    graph.subtract_triangles(budget.limits())?;

    let mut random = fastrand::Rng::with_seed(seed);
    let chances: Vec<u32> = (0..neighbours.len()).map(|_| random.u32(..)).collect();
    let rank = |graph: &Graph, vertex: u32| {
        let at = vertex as usize;
        // Only the first try goes by degree, so that the others differ more.
        let degree = if seed == 0 { graph.degrees[at] } else { 0 };
        Rank { stage: stages[at], fill: graph.fills[at], degree, chance: chances[at], vertex }
    };

    let mut queue: BinaryHeap<_> = (0..neighbours.len() as u32).map(|it| Reverse(rank(&graph, it))).collect();
    let mut order = Vec::new();
    while budget.spend(std::mem::take(&mut graph.work)).is_ok()
        && let Some(Reverse(entry)) = queue.pop()
    {
        let vertex = entry.vertex;
        let is_stale = graph.is_gone[vertex as usize] || entry != rank(&graph, vertex);
        if is_stale {
            continue;
        }
        if graph.degrees[vertex as usize] >= widest as u64 {
            break;
        }
        order.push(Eliminated { vertex, neighbours: graph.remove(vertex as usize) });

        graph.work += 200 + 60 * graph.touched.len();
        while let Some(other) = graph.touched.pop() {
            graph.is_touched[other as usize] = false;
            queue.push(Reverse(rank(&graph, other)));
        }
    }
    Ok(order)
}

impl Graph {
    /// The fills are as if no two neighbours of a vertex were joined.
    fn new(neighbours: &[Vec<u32>]) -> Graph {
        let count = neighbours.len();
        let degrees: Vec<u64> = neighbours.iter().map(|list| list.len() as u64).collect();
        Graph {
            neighbours: neighbours.to_vec(),
            fills: degrees.iter().map(|degree| degree * degree.saturating_sub(1) / 2).collect(),
            degrees,
            is_gone: vec![false; count],
            stamps: vec![0; count],
            stamp: 0,
            touched: Vec::new(),
            is_touched: vec![false; count],
            work: 0,
        }
    }

    /// Each triangle saves each of its corners an edge. It is found once, from its corner of least degree, so a hub
    /// costs little.
    fn subtract_triangles(&mut self, limits: &Limits) -> Result<(), Stop> {
        let higher_than = |vertex: usize| -> Vec<u32> {
            let is_higher =
                |&other: &u32| (self.degrees[other as usize], other as usize) > (self.degrees[vertex], vertex);
            self.neighbours[vertex].iter().copied().filter(is_higher).collect()
        };
        let higher: Vec<_> = (0..self.neighbours.len()).map(higher_than).collect();

        for (first, seconds) in higher.iter().enumerate() {
            limits.check()?;
            self.stamp += 1;
            for &second in seconds {
                self.stamps[second as usize] = self.stamp;
            }
            for &second in seconds {
                self.work += 10 + higher[second as usize].len();
                for &third in &higher[second as usize] {
                    if self.stamps[third as usize] == self.stamp {
                        self.fills[first] -= 1;
                        self.fills[second as usize] -= 1;
                        self.fills[third as usize] -= 1;
                    }
                }
            }
        }
        Ok(())
    }

    fn touch(&mut self, vertex: usize) {
        if !self.is_touched[vertex] {
            self.is_touched[vertex] = true;
            self.touched.push(vertex as u32);
        }
    }

    fn drop_gone(&mut self, vertex: usize) {
        if self.neighbours[vertex].len() as u64 > self.degrees[vertex] {
            self.neighbours[vertex].retain(|&other| !self.is_gone[other as usize]);
        }
    }

    /// Joins the vertex's neighbours to each other, takes it out, and gives them.
    fn remove(&mut self, vertex: usize) -> Vec<u32> {
        self.drop_gone(vertex);
        let mut around = self.neighbours[vertex].clone();
        // The neighbour of greatest degree goes last, so its own list is never stamped.
        around.sort_unstable_by_key(|&other| (self.degrees[other as usize], other));

        for (at, &a) in around.iter().enumerate() {
            if self.fills[vertex] == 0 {
                break;
            }
            self.drop_gone(a as usize);
            self.work += self.degrees[a as usize] as usize + around.len();
            self.stamp += 1;
            for &other in &self.neighbours[a as usize] {
                self.stamps[other as usize] = self.stamp;
            }
            for &b in &around[at + 1..] {
                if self.stamps[b as usize] != self.stamp {
                    self.add_edge(a as usize, b as usize);
                }
            }
        }

        self.is_gone[vertex] = true;
        self.neighbours[vertex] = Vec::new();
        for &other in &around {
            // It need no longer join the vertex to its neighbours outside `around`.
            self.fills[other as usize] -= self.degrees[other as usize] - around.len() as u64;
            self.degrees[other as usize] -= 1;
            self.touch(other as usize);
        }
        around
    }

    /// The neighbours of `a` are stamped.
    fn add_edge(&mut self, a: usize, b: usize) {
        self.drop_gone(b);
        self.work += self.degrees[b] as usize;

        // Each common neighbour has one edge less to add.
        let mut common = 0;
        for at in 0..self.neighbours[b].len() {
            let other = self.neighbours[b][at] as usize;
            if self.stamps[other] == self.stamp {
                common += 1;
                self.fills[other] -= 1;
                self.touch(other);
            }
        }

        // Each end must join the other to its own remaining neighbours.
        self.stamps[b] = self.stamp;
        for (end, other) in [(a, b), (b, a)] {
            self.fills[end] += self.degrees[end] - common;
            self.degrees[end] += 1;
            self.neighbours[end].push(other as u32);
        }
    }
}
