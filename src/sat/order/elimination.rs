//! An elimination order of the primal graph by the min-fill rule: next goes the vertex whose neighbours lack the
//! fewest edges among them. Each vertex's fill is kept up to date as edges come and go.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::limits::{Limits, Stop};

/// The vertices in the order of their elimination, each with its neighbours at that time. Those that the budget
/// did not reach are left out.
pub(super) type Elimination = Vec<(u32, Vec<u32>)>;

struct Graph {
    /// May still list eliminated vertices.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<u64>,
    fills: Vec<u64>,
    is_gone: Vec<bool>,
    stamps: Vec<u64>,
    stamp: u64,
    /// The vertices whose fill the current step has changed.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    work: u64,
}

/// Vertices go in the order of their `stages`. The `seed` breaks ties. Also gives the work that it took.
pub(super) fn eliminate(
    neighbours: &[Vec<u32>],
    stages: &[u32],
    seed: u64,
    budget: u64,
    limits: &Limits,
) -> Result<(Elimination, u64), Stop> {
    let mut graph = Graph::new(neighbours, limits)?;
    let mut random = fastrand::Rng::with_seed(seed);
    let ties: Vec<u32> = (0..neighbours.len()).map(|_| random.u32(..)).collect();
    let rank = |graph: &Graph, vertex: u32| {
        let at = vertex as usize;
        Reverse((stages[at], graph.fills[at], if seed == 0 { graph.degrees[at] } else { 0 }, ties[at], vertex))
    };
    let mut queue: BinaryHeap<_> = (0..neighbours.len() as u32).map(|vertex| rank(&graph, vertex)).collect();
    let mut order = Vec::new();
    while let Some(entry @ Reverse((.., vertex))) = queue.pop().filter(|_| graph.work < budget) {
        if graph.is_gone[vertex as usize] || entry != rank(&graph, vertex) {
            continue;
        }
        limits.check()?;
        order.push((vertex, graph.remove(vertex as usize)));
        graph.work += 200 + 60 * graph.touched.len() as u64;
        while let Some(other) = graph.touched.pop() {
            graph.is_touched[other as usize] = false;
            queue.push(rank(&graph, other));
        }
    }
    Ok((order, graph.work))
}

impl Graph {
    fn new(neighbours: &[Vec<u32>], limits: &Limits) -> Result<Graph, Stop> {
        let count = neighbours.len();
        let degrees: Vec<u64> = neighbours.iter().map(|list| list.len() as u64).collect();
        let mut fills: Vec<u64> = degrees.iter().map(|degree| degree * degree.saturating_sub(1) / 2).collect();
        // Each triangle is found once, from its vertex of least degree, so a hub costs little.
        let is_above = |a: u32, b: usize| (degrees[a as usize], a as usize) > (degrees[b], b);
        let above: Vec<Vec<u32>> =
            (0..count).map(|it| neighbours[it].iter().copied().filter(|&a| is_above(a, it)).collect()).collect();
        let (mut stamps, mut work) = (vec![0; count], 0);
        for (vertex, list) in above.iter().enumerate() {
            limits.check()?;
            list.iter().for_each(|&other| stamps[other as usize] = vertex as u64 + 1);
            for &second in list {
                work += 10 + above[second as usize].len() as u64;
                for &third in
                    above[second as usize].iter().filter(|&&third| stamps[third as usize] == vertex as u64 + 1)
                {
                    [vertex, second as usize, third as usize].into_iter().for_each(|corner| fills[corner] -= 1);
                }
            }
        }
        let (neighbours, stamp, touched) = (neighbours.to_vec(), count as u64, Vec::new());
        Ok(Graph {
            neighbours,
            degrees,
            fills,
            is_gone: vec![false; count],
            stamps,
            stamp,
            touched,
            is_touched: vec![false; count],
            work,
        })
    }

    fn touch(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.is_touched[vertex], true) {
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
        // The neighbour of greatest degree goes last, so its own list is never marked.
        around.sort_unstable_by_key(|&other| (self.degrees[other as usize], other));
        for (at, &a) in around.iter().enumerate() {
            if self.fills[vertex] == 0 {
                break;
            }
            self.drop_gone(a as usize);
            self.stamp += 1;
            self.work += self.degrees[a as usize] + around.len() as u64;
            self.neighbours[a as usize].iter().for_each(|&other| self.stamps[other as usize] = self.stamp);
            for &b in &around[at + 1..] {
                if self.stamps[b as usize] != self.stamp {
                    self.add_edge(a as usize, b as usize);
                }
            }
        }
        self.is_gone[vertex] = true;
        self.neighbours[vertex] = Vec::new();
        for &other in &around {
            self.fills[other as usize] -= self.degrees[other as usize] - around.len() as u64;
            self.degrees[other as usize] -= 1;
            self.touch(other as usize);
        }
        around
    }

    /// The neighbours of `a` are stamped.
    fn add_edge(&mut self, a: usize, b: usize) {
        self.drop_gone(b);
        self.work += self.degrees[b];
        let mut common = 0;
        for at in 0..self.neighbours[b].len() {
            let other = self.neighbours[b][at] as usize;
            if self.stamps[other] == self.stamp {
                common += 1;
                self.fills[other] -= 1;
                self.touch(other);
            }
        }
        self.stamps[b] = self.stamp;
        for (one, other) in [(a, b), (b, a)] {
            self.fills[one] += self.degrees[one] - common;
            self.degrees[one] += 1;
            self.neighbours[one].push(other as u32);
        }
    }
}
