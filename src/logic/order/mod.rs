//! A static order of the variables, from a tree decomposition of the primal graph.
//!
//! Splitting on a bag's variables separates the subtrees below it, so variables near the root go first
//! (Korhonen and Järvisalo's SharpSAT-TD). Numbering the variables along the tree also keeps a part's key short.

mod elimination;
mod tree;

use self::tree::Decomposition;
use super::literal::Clauses;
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
    /// `is_kept` says which variables can be split on.
    pub(super) fn new(clauses: &Clauses, is_kept: &[bool], limits: &Limits) -> Result<Order, Stop> {
        let neighbours = primal_graph(clauses, is_kept.len());
        let budget = LEAST_WORK.max(WORK_PER_EDGE * neighbours.iter().map(|list| list.len() as u64).sum::<u64>());
        let late = if tune("LATE", 0.0) > 0.0 { is_kept.to_vec() } else { vec![false; is_kept.len()] };
        let mut best: Option<(f64, Decomposition)> = None;
        let mut spent = 0;
        for seed in 0..tune("TRIES", 1.0) as u64 {
            let (order, work) = elimination::eliminate(&neighbours, &late, seed, budget, limits)?;
            let tree = Decomposition::new(is_kept.len(), order);
            let cost = tree.bags().map(|bag| (bag.len() as f64 * 0.5).exp2()).sum::<f64>();
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, tree));
            }
            spent += work;
            if spent as f32 > tune("TDWORK", 2e7) {
                break;
            }
        }
        let (_, tree) = best.expect("there is a first try");
        let (variables, depths) =
            tree.walk().into_iter().filter(|&(it, _)| !neighbours[it as usize].is_empty()).unzip();
        Ok(Order { variables, depths, width: tree.bags().map(<[u32]>::len).max().unwrap_or(0) })
    }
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
        let others = cliques.into_iter().flatten().map(|&literal| super::literal::Lit::variable(literal));
        others
            .filter(|&other| std::mem::replace(&mut stamps[other], variable) != variable)
            .map(|other| other as u32)
            .collect()
    };
    cliques.into_iter().enumerate().map(around).collect()
}
