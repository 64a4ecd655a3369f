//! Nested dissection (George, 1973): cut the graph by a small balanced separator, and then each side in turn.
//!
//! A separator is a minimum vertex cut, by augmenting paths, between the two ends of an axis through the graph.
//! An axis orders the vertices by the difference of their distances from two that lie far apart. This is a plain
//! relative of FlowCutter (Hamann and Strasser), which grows both ends and meets every balance in one run.

use std::collections::VecDeque;

use crate::base::budget::Budget;

/// Min-fill does better on a piece with fewer vertices.
const SMALLEST_PIECE: usize = 40;
/// The separators that are tried for each piece.
const CUTS: usize = 4;
const NOWHERE: u32 = u32::MAX;
/// Where a path comes from if it starts at a vertex.
const SOURCE: u32 = u32::MAX - 1;

/// A vertex is two nodes, so that only one path can run through it: `2v` is its entry, and `2v + 1` its exit.
type Node = u32;

#[derive(Clone, Copy)]
struct Reached {
    /// The last search that came here.
    search: u64,
    from: Node,
}

struct Cut {
    separator: Vec<u32>,
    /// How many vertices lie before it.
    side: usize,
}

struct Dissector<'a> {
    neighbours: &'a [Vec<u32>],
    random: fastrand::Rng,
    /// The piece that each vertex is in.
    pieces: Vec<u32>,
    /// For a vertex that carries a path, the vertex before it.
    previous: Vec<u32>,
    /// For each node.
    reached: Vec<Reached>,
    search: u64,
    /// The work that the budget has yet to pay for.
    work: usize,
}

/// For each vertex, when it is to be eliminated: at 0 if it is in no separator, and last if it is in the first.
pub(super) fn stages(neighbours: &[Vec<u32>], seed: u64, budget: &Budget<'_>) -> Vec<u32> {
    let count = neighbours.len();
    let mut graph = Dissector {
        neighbours,
        random: fastrand::Rng::with_seed(seed),
        pieces: vec![0; count],
        previous: vec![NOWHERE; count],
        reached: vec![Reached { search: 0, from: NOWHERE }; 2 * count],
        search: 0,
        work: 0,
    };
    // Stopping at a random depth lets each try leave a different share to min-fill.
    let last_stage = u32::MAX - graph.random.u32(0..6);

    let mut stages = vec![0; count];
    let mut last_piece = 0;
    let mut pending = VecDeque::from([((0..count as u32).collect::<Vec<_>>(), u32::MAX)]);
    while budget.spend(std::mem::take(&mut graph.work)).is_ok()
        && let Some((vertices, stage)) = pending.pop_front()
    {
        // The vertices have fallen apart. Each connected piece gets a new number, and is cut.
        let last_old_piece = last_piece;
        for &start in &vertices {
            if graph.pieces[start as usize] > last_old_piece {
                continue;
            }
            let piece: Vec<_> = graph.by_distance(start).into_iter().map(|(vertex, _)| vertex).collect();
            last_piece += 1;
            for &vertex in &piece {
                graph.pieces[vertex as usize] = last_piece;
            }
            if piece.len() < SMALLEST_PIECE || budget.is_spent() {
                continue;
            }

            let separator = graph.separator(&piece);
            for &vertex in &separator {
                stages[vertex as usize] = stage;
                graph.pieces[vertex as usize] = NOWHERE;
            }
            if !separator.is_empty() && stage > last_stage {
                pending.push_back((piece, stage - 1));
            }
        }
    }
    stages
}

impl Dissector<'_> {
    /// False if the present search has been there already.
    fn reach(&mut self, node: Node, from: Node) -> bool {
        let is_new = !self.is_reached(node);
        if is_new {
            self.reached[node as usize] = Reached { search: self.search, from };
        }
        is_new
    }

    fn is_reached(&self, node: Node) -> bool {
        self.reached[node as usize].search == self.search
    }

    fn are_in_one_piece(&self, a: u32, b: u32) -> bool {
        self.pieces[a as usize] == self.pieces[b as usize]
    }

    /// The vertices that can be reached within the piece, nearest first, each with its distance.
    fn by_distance(&mut self, start: u32) -> Vec<(u32, i64)> {
        self.search += 1;
        self.reach(2 * start, SOURCE);
        let mut found = vec![(start, 0)];
        let mut done = 0;
        while let Some(&(vertex, distance)) = found.get(done) {
            done += 1;
            self.work += 40 + self.neighbours[vertex as usize].len();
            for &other in &self.neighbours[vertex as usize] {
                if self.are_in_one_piece(vertex, other) && self.reach(2 * other, 2 * vertex) {
                    found.push((other, distance + 1));
                }
            }
        }
        found
    }

    /// The best of a few cuts, by its *expansion*: its size over that of its smaller side.
    fn separator(&mut self, piece: &[u32]) -> Vec<u32> {
        let mut best = Vec::new();
        let mut least_expansion = 1.0;
        for _ in 0..CUTS {
            let axis = self.random_axis(piece);
            let end = piece.len() * self.random.u32(15..40) as usize / 100;
            let most = (least_expansion * piece.len() as f64 / 2.0) as usize;
            let Some(Cut { separator, side }) = self.cut(&axis, end, most) else { continue };

            let smaller_side = side.min(piece.len() - separator.len() - side);
            let expansion = separator.len() as f64 / smaller_side as f64;
            if expansion < least_expansion {
                least_expansion = expansion;
                best = separator;
            }
        }
        best
    }

    fn random_axis(&mut self, piece: &[u32]) -> Vec<u32> {
        let start = piece[self.random.u32(..piece.len() as u32) as usize];
        let mut from_start = self.by_distance(start);
        let among_farthest = self.random.u32(..from_start.len() as u32 / 4) as usize;
        let (remote, _) = from_start[from_start.len() - 1 - among_farthest];
        let mut from_remote = self.by_distance(remote);

        from_start.sort_unstable();
        from_remote.sort_unstable();
        let mut axis = Vec::new();
        for ((vertex, near), (_, far)) in from_start.into_iter().zip(from_remote) {
            axis.push((near - far, self.random.u32(..), vertex));
        }
        axis.sort_unstable();
        axis.into_iter().map(|(.., vertex)| vertex).collect()
    }

    /// The fewest vertices that part the first `end` of the axis from the last `end`, unless they are more than
    /// `most`. By Menger's theorem they are as many as there are disjoint paths.
    fn cut(&mut self, axis: &[u32], end: usize, most: usize) -> Option<Cut> {
        for &vertex in axis {
            self.previous[vertex as usize] = NOWHERE;
        }
        let mut sinks = axis[axis.len() - end..].to_vec();
        sinks.sort_unstable();

        let mut paths = 0;
        while let Some(sink) = self.find_path(&axis[..end], &sinks) {
            self.add_path(sink);
            paths += 1;
            if paths > most {
                return None;
            }
        }

        // The last search has failed. It got into the vertices of the cut, and not out of them.
        let is_cut = |&vertex: &u32| self.is_reached(2 * vertex) && !self.is_reached(2 * vertex + 1);
        let separator = axis.iter().copied().filter(is_cut).collect();
        let side = axis.iter().filter(|&&vertex| self.is_reached(2 * vertex + 1)).count();
        Some(Cut { separator, side })
    }

    /// The end of one more path, which may undo parts of the others.
    fn find_path(&mut self, sources: &[u32], sinks: &[u32]) -> Option<Node> {
        self.search += 1;
        let mut nodes: Vec<Node> = sources.iter().map(|&vertex| 2 * vertex).collect();
        nodes.retain(|&entry| self.reach(entry, SOURCE));

        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            done += 1;
            let vertex = node / 2;
            let is_exit = node % 2 == 1;
            if is_exit && sinks.binary_search(&vertex).is_ok() {
                return Some(node);
            }

            // A path that runs through a vertex can be taken back: from its exit to its entry, and on to the one before.
            let own_step = match (self.previous[vertex as usize], is_exit) {
                (NOWHERE, true) | (SOURCE, false) => None,
                (NOWHERE, false) | (_, true) => Some(node ^ 1),
                (before, false) => Some(2 * before + 1),
            };
            if let Some(next) = own_step
                && self.reach(next, node)
            {
                nodes.push(next);
            }

            if is_exit {
                self.work += 8 + self.neighbours[vertex as usize].len();
                for &other in &self.neighbours[vertex as usize] {
                    if self.are_in_one_piece(vertex, other) && self.reach(2 * other, node) {
                        nodes.push(2 * other);
                    }
                }
            }
        }
        None
    }

    /// Follows the last search back from its end, and notes how each vertex on the way was entered.
    fn add_path(&mut self, end: Node) {
        let mut node = end;
        while node != SOURCE {
            let from = self.reached[node as usize].from;
            if node.is_multiple_of(2) {
                self.previous[node as usize / 2] = match from {
                    SOURCE => SOURCE,
                    // From its own exit, so the path through it is taken back.
                    _ if from == node + 1 => NOWHERE,
                    _ => from / 2,
                };
            }
            node = from;
        }
    }
}
