//! Nested dissection: cut the graph by a small balanced separator, and then each side in turn.
//!
//! A separator is a minimum vertex cut, by augmenting paths, between the two ends of an axis through the graph.
//! An axis orders the vertices by the difference of their distances from two that lie far apart. This is a plain
//! relative of FlowCutter (Hamann and Strasser), which grows both ends and meets every balance in one run.

use crate::base::limits::{Limits, Stop};

/// Min-fill does better on a piece with fewer vertices.
const SMALLEST_PIECE: usize = 40;
/// The separators that are tried for each piece.
const CUTS: usize = 4;
const NOWHERE: u32 = u32::MAX;
/// Where a path comes from if it starts at a vertex.
const SOURCE: u32 = u32::MAX - 1;

struct Dissector<'a> {
    neighbours: &'a [Vec<u32>],
    random: fastrand::Rng,
    /// The piece that each vertex is in.
    pieces: Vec<u32>,
    /// For a vertex that carries a path, the vertex before it.
    previous: Vec<u32>,
    /// For the entry and the exit of each vertex: the search that last reached it, and from where.
    reached: Vec<(u64, u32)>,
    searches: u64,
    work: u64,
}

pub(super) fn stages(neighbours: &[Vec<u32>], seed: u64, budget: u64, limits: &Limits) -> Result<Vec<u32>, Stop> {
    let count = neighbours.len();
    let (pieces, previous, reached) = (vec![0; count], vec![NOWHERE; count], vec![(0, NOWHERE); 2 * count]);
    let mut graph = Dissector {
        neighbours,
        random: fastrand::Rng::with_seed(seed),
        pieces,
        previous,
        reached,
        searches: 0,
        work: 0,
    };
    let (mut stages, mut last_piece) = (vec![0; count], 0);
    let mut pending = std::collections::VecDeque::from([((0..count as u32).collect::<Vec<_>>(), u32::MAX)]);
    // Stopping at a random depth lets each try leave a different share to min-fill.
    let last_stage = u32::MAX - graph.random.u32(0..6);
    while let Some((vertices, stage)) = pending.pop_front().filter(|_| graph.work < budget) {
        let done = last_piece;
        for &start in &vertices {
            if graph.pieces[start as usize] > done {
                continue;
            }
            let piece: Vec<_> = graph.by_distance(start).into_iter().map(|(vertex, _)| vertex).collect();
            last_piece += 1;
            piece.iter().for_each(|&vertex| graph.pieces[vertex as usize] = last_piece);
            if piece.len() >= SMALLEST_PIECE {
                limits.check()?;
                let separator = graph.separator(&piece);
                separator
                    .iter()
                    .for_each(|&vertex| (stages[vertex as usize], graph.pieces[vertex as usize]) = (stage, NOWHERE));
                pending.extend((!separator.is_empty() && stage > last_stage).then_some((piece, stage - 1)));
            }
        }
    }
    Ok(stages)
}

impl Dissector<'_> {
    fn around(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let piece = self.pieces[vertex as usize];
        self.neighbours[vertex as usize].iter().copied().filter(move |&other| self.pieces[other as usize] == piece)
    }

    /// The vertices that can be reached within the piece, nearest first, each with its distance.
    fn by_distance(&mut self, start: u32) -> Vec<(u32, i64)> {
        self.searches += 1;
        self.reached[start as usize].0 = self.searches;
        let (mut found, mut done, mut reached) = (vec![(start, 0)], 0, std::mem::take(&mut self.reached));
        while let Some(&(vertex, distance)) = found.get(done) {
            done += 1;
            self.work += 40 + self.neighbours[vertex as usize].len() as u64;
            let is_new =
                |&other: &u32| std::mem::replace(&mut reached[other as usize].0, self.searches) != self.searches;
            found.extend(self.around(vertex).filter(is_new).map(|other| (other, distance + 1)));
        }
        self.reached = reached;
        found
    }

    /// The best of a few cuts, by its size over that of its smaller side.
    fn separator(&mut self, piece: &[u32]) -> Vec<u32> {
        let mut best = (1.0, Vec::new());
        for _ in 0..CUTS {
            let start = piece[self.random.u32(..piece.len() as u32) as usize];
            let mut near = self.by_distance(start);
            let (remote, _) = near[near.len() - 1 - self.random.u32(..near.len() as u32 / 4) as usize];
            let mut far = self.by_distance(remote);
            near.sort_unstable();
            far.sort_unstable();
            let mut axis: Vec<_> =
                near.iter().zip(far).map(|(&(vertex, a), (_, b))| (a - b, self.random.u32(..), vertex)).collect();
            axis.sort_unstable();
            let axis: Vec<_> = axis.into_iter().map(|(.., vertex)| vertex).collect();
            let end = piece.len() * self.random.u32(15..40) as usize / 100;
            let most = (best.0 * piece.len() as f64 / 2.0) as usize;
            let Some((cut, side)) = self.cut(&axis, end, most) else { continue };
            let expansion = cut.len() as f64 / side.min(piece.len() - cut.len() - side) as f64;
            if expansion < best.0 {
                best = (expansion, cut);
            }
        }
        best.1
    }

    /// The fewest vertices that part the first `end` of the axis from the last `end`, unless they are more than
    /// `most`; and how many lie on the first side.
    fn cut(&mut self, axis: &[u32], end: usize, most: usize) -> Option<(Vec<u32>, usize)> {
        axis.iter().for_each(|&vertex| self.previous[vertex as usize] = NOWHERE);
        let mut sinks = axis[axis.len() - end..].to_vec();
        sinks.sort_unstable();
        (0..=most).find(|_| !self.augment(&axis[..end], &sinks))?;
        let is_reached = |node: u32| self.reached[node as usize].0 == self.searches;
        let cut =
            axis.iter().copied().filter(|&vertex| is_reached(2 * vertex) && !is_reached(2 * vertex + 1)).collect();
        Some((cut, axis.iter().filter(|&&vertex| is_reached(2 * vertex + 1)).count()))
    }

    /// Adds one more path with no vertex in common with the others. Node `2v` is the entry of `v`, `2v + 1` its exit.
    fn augment(&mut self, sources: &[u32], sinks: &[u32]) -> bool {
        self.searches += 1;
        let (mut reached, searches) = (std::mem::take(&mut self.reached), self.searches);
        let mut reach = |node: u32, from: u32| {
            (reached[node as usize].0 != searches).then(|| reached[node as usize] = (searches, from)).is_some()
        };
        let mut nodes: Vec<u32> =
            sources.iter().map(|&vertex| 2 * vertex).filter(|&entry| reach(entry, SOURCE)).collect();
        let mut done = 0;
        let end = loop {
            let Some(&node) = nodes.get(done) else { break None };
            let (vertex, is_exit) = (node / 2, node % 2 == 1);
            done += 1;
            if is_exit && sinks.binary_search(&vertex).is_ok() {
                break Some(node);
            }
            // A path that runs through a vertex can be taken back: from its exit to its entry, and on to the one before.
            let own = match (self.previous[vertex as usize], is_exit) {
                (NOWHERE, true) | (SOURCE, false) => None,
                (NOWHERE, false) | (_, true) => Some(node ^ 1),
                (before, false) => Some(2 * before + 1),
            };
            nodes.extend(own.filter(|&next| reach(next, node)));
            if is_exit {
                self.work += 8 + self.neighbours[vertex as usize].len() as u64;
                nodes.extend(self.around(vertex).map(|other| 2 * other).filter(|&entry| reach(entry, node)));
            }
        };
        for node in std::iter::successors(end, |&node| Some(reached[node as usize].1).filter(|&from| from != SOURCE))
            .filter(|node| node % 2 == 0)
        {
            self.previous[node as usize / 2] = match reached[node as usize].1 {
                SOURCE => SOURCE,
                from if from == node + 1 => NOWHERE,
                from => from / 2,
            };
        }
        self.reached = reached;
        end.is_some()
    }
}
