//! A static order of the variables, from a tree decomposition of the primal graph.
//!
//! Splitting on a bag's variables separates the subtrees below it, so variables near the root go first
//! (Korhonen and Järvisalo's SharpSAT-TD). Numbering the variables along the tree also keeps a part's key short.

mod dissection;
mod elimination;
mod tree;

use self::tree::Decomposition;
use super::literal::{Clauses, Lit};
use super::tune;
use crate::limits::{Limits, Stop};

/// A longer clause counts as a chain, not a clique: its edges would cost more than they tell.
const LONGEST_CLIQUE: usize = 300;
/// Work for one elimination, for each edge of the graph and at the least.
const WORK_PER_EDGE: u64 = 300;
const LEAST_WORK: u64 = 100_000_000;

pub(super) struct Order {
    /// The variables that occur, in their new order.
    pub(super) variables: Vec<u32>,
    /// For each of them, the depth of its highest bag.
    pub(super) depths: Vec<u32>,
    /// The size of the largest bag.
    pub(super) width: usize,
}

impl Order {
    /// The best of several tries. Their number depends on the graph alone, so the threads only share the work.
    pub(super) fn new(clauses: &Clauses, variables: usize, threads: usize, limits: &Limits) -> Result<Order, Stop> {
        let neighbours = primal_graph(clauses, variables);
        let edges = neighbours.iter().map(|list| list.len() as u64).sum::<u64>();
        let (first, work) = attempt(&neighbours, 0, LEAST_WORK.max(WORK_PER_EDGE * edges), limits)?;
        let worth = (first.cost() * tune("WORTH", 3000.0) as f64).min(tune("TDWORK", 4e7) as f64) as u64;
        let tries = (worth / (2 * work + 1000)).min(tune("TRIES", 64.0) as u64);
        let threads = threads.min(tries as usize).max(1);
        let share = |thread: usize| -> Result<Vec<_>, Stop> {
            let seeds = (1..=tries).skip(thread).step_by(threads);
            seeds.map(|seed| attempt(&neighbours, seed, 20 * work, limits).map(|(tree, _)| (seed, tree))).collect()
        };
        let shares = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads).map(|thread| scope.spawn(move || share(thread))).collect();
            let others = others.into_iter().map(|thread| thread.join().expect("a try does not panic"));
            [share(0)].into_iter().chain(others).collect::<Result<Vec<_>, _>>()
        })?;
        if std::env::var("DBG").is_ok() {
            eprintln!(
                "work {work} first {} {:.0}; {:?}",
                first.width(),
                first.cost(),
                shares
                    .iter()
                    .flatten()
                    .take(12)
                    .map(|(s, t)| (*s, t.width(), t.cost().log2() as u32))
                    .collect::<Vec<_>>()
            );
        }
        let all =
            shares.into_iter().flatten().chain([(0, first)]).map(|(seed, tree)| ((tree.cost().to_bits(), seed), tree));
        let (_, tree) = all.min_by_key(|&(rank, _)| rank).expect("there is a first try");
        let (variables, depths) =
            tree.walk().into_iter().filter(|&(it, _)| !neighbours[it as usize].is_empty()).unzip();
        Ok(Order { variables, depths, width: tree.width() })
    }
}

/// Min-fill alone for an even seed, and within a nested dissection for an odd one. Also gives the work that it took.
fn attempt(neighbours: &[Vec<u32>], seed: u64, budget: u64, limits: &Limits) -> Result<(Decomposition, u64), Stop> {
    let (stages, cutting) = if seed % 2 == 1 && tune("ND", 1.0) > 0.0 {
        dissection::stages(neighbours, seed, budget, limits)?
    } else {
        (vec![0; neighbours.len()], 0)
    };
    let (order, work) = elimination::eliminate(neighbours, &stages, seed, budget, limits)?;
    Ok((Decomposition::new(neighbours.len(), order), cutting + work))
}

fn primal_graph(clauses: &Clauses, variables: usize) -> Vec<Vec<u32>> {
    let mut cliques = vec![Vec::new(); variables];
    for clause in clauses.iter() {
        for clique in clause.windows(if clause.len() > LONGEST_CLIQUE { 2 } else { clause.len() }) {
            clique.iter().for_each(|literal| cliques[literal.variable()].push(clique));
        }
    }
    let mut stamps = vec![usize::MAX; variables];
    let around = |(variable, cliques): (usize, Vec<&[_]>)| {
        stamps[variable] = variable;
        let others = cliques.into_iter().flatten().map(|&literal| Lit::variable(literal));
        others
            .filter(|&other| std::mem::replace(&mut stamps[other], variable) != variable)
            .map(|other| other as u32)
            .collect()
    };
    cliques.into_iter().enumerate().map(around).collect()
}
